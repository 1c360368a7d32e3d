#include "src/protoscope/guess.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "absl/base/casts.h"
#include "absl/strings/ascii.h"
#include "src/protoscope/literal.h"
#include "src/protoscope/printable.h"
#include "src/wire/record.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// Groups are rare, and chance bytes often look like their start.
constexpr int kLikelyGroupDepth = 16;

// What a payload looks like when it is read as records, one level deep.
struct Shape {
  WireFault fault = WireFault::kNone;
  bool ascending = true;  // As every serializer writes its fields.
  bool only_payloads = true;
  int first_number = 0;
  int largest_number = 0;
  size_t payload_bytes = 0;
};

Shape Measure(std::string_view payload) {
  Shape shape;
  const char* end = payload.data() + payload.size();
  for (const char* p = payload.data(); p < end;) {
    Record record;
    const Scan scan = ScanRecord(p, end, kLikelyGroupDepth, &record);
    shape.fault = scan.fault;
    if (!scan.ok()) break;
    if (shape.first_number == 0) shape.first_number = record.number;
    shape.ascending &= record.number >= shape.largest_number;
    shape.largest_number = std::max(shape.largest_number, record.number);
    shape.only_payloads &= record.type == WireType::kLengthDelimited;
    shape.payload_bytes += record.payload.size();
    p = scan.at;
  }
  return shape;
}

// Whether well-formed records are too regular to be a packed run by chance. By
// the first rule, a message that is also tried as a run is over twice as long
// as its payloads together, which keeps all those tries linear.
bool IsConvincing(const Shape& shape, size_t size) {
  return shape.payload_bytes * 2 >= size || shape.largest_number < 16 ||
         (shape.ascending && shape.largest_number < 512 &&
          (shape.first_number < 16 || shape.payload_bytes > 0));
}

// The bits of an integer, taken as a float, have an outlandish exponent.
bool IsEveryday(double value, double largest) {
  return value == 0 ||
         (std::abs(value) >= 1 / largest && std::abs(value) <= largest);
}

template <typename Float>
bool IsFloatRun(std::string_view payload) {
  if (payload.size() % sizeof(Float) != 0 || payload.size() < 8) return false;
  for (size_t i = 0; i < payload.size(); i += sizeof(Float)) {
    if (!IsEveryday(Load<Float>(&payload[i]), 1e9)) return false;
  }
  return payload.find_first_not_of('\0') != std::string_view::npos;
}

// A round double reads as the float 0 and another float.
bool HasEmptyLowHalves(std::string_view payload) {
  if (payload.size() % 8 != 0) return false;
  for (size_t i = 0; i < payload.size(); i += 8) {
    if (Load<uint32_t>(&payload[i]) != 0) return false;
  }
  return true;
}

// Hashes and other random bytes often parse as varints too, but of wildly
// different lengths.
bool IsVarintRun(std::string_view payload) {
  size_t shortest = kMaxVarintBytes;
  size_t longest = 0;
  while (!payload.empty()) {
    const size_t size = NumberSize(FieldType::kInt64, payload);
    if (size == 0 || (size > 1 && payload[size - 1] == 0)) return false;
    const bool negative = size == kMaxVarintBytes && payload[size - 1] == 1;
    if (!negative) {
      shortest = std::min(shortest, size);
      longest = std::max(longest, size);
    }
    payload.remove_prefix(size);
  }
  return longest <= shortest + 2;
}

// Text with a colour code in it, say, or in a legacy code page.
bool IsMostlyText(std::string_view payload) {
  const auto printable = static_cast<size_t>(
      std::count_if(payload.begin(), payload.end(), absl::ascii_isprint));
  const auto letters = static_cast<size_t>(
      std::count_if(payload.begin(), payload.end(), absl::ascii_isalpha));
  return printable * 4 >= payload.size() * 3 && letters * 2 >= printable;
}

FieldType GuessRun(std::string_view payload, FieldType otherwise) {
  if (IsFloatRun<float>(payload) && !HasEmptyLowHalves(payload)) {
    return FieldType::kFloat;
  }
  if (IsFloatRun<double>(payload)) return FieldType::kDouble;
  if (IsMostlyText(payload)) return FieldType::kString;
  return IsVarintRun(payload) ? FieldType::kInt64 : otherwise;
}

}  // namespace

FieldType GuessNumberType(const Record& record) {
  if (record.type == WireType::kFixed32) {
    const auto value =
        absl::bit_cast<float>(static_cast<uint32_t>(record.value));
    return std::isinf(value) || IsEveryday(value, 1e12) ? FieldType::kFloat
                                                        : FieldType::kSfixed32;
  }
  if (record.type == WireType::kFixed64) {
    const auto value = absl::bit_cast<double>(record.value);
    return std::isinf(value) || IsEveryday(value, 1e30) ? FieldType::kDouble
                                                        : FieldType::kSfixed64;
  }
  return FieldType::kInt64;
}

FieldType PayloadGuesser::Guess(std::string_view payload) {
  if (payload.empty()) return FieldType::kBytes;
  const Shape shape = Measure(payload);
  const bool parses = shape.fault == WireFault::kNone;
  if (IsText(payload)) {
    // Many words parse as varint records, but few have lengths that add up. The
    // line feed is also the commonest tag of all.
    const bool message = parses && (shape.only_payloads || payload[0] == '\n');
    return message ? FieldType::kMessage : FieldType::kString;
  }
  if (parses && IsConvincing(shape, payload.size())) return FieldType::kMessage;
  return GuessRun(payload, parses ? FieldType::kMessage : FieldType::kBytes);
}

FieldType PayloadGuesser::GuessCutShort(std::string_view start) {
  if (start.empty()) return FieldType::kBytes;
  if (start[0] != '\n' && IsText(start)) return FieldType::kString;
  const Shape shape = Measure(start);
  const bool good_so_far = shape.fault == WireFault::kNone ||
                           shape.fault == WireFault::kTruncated ||
                           shape.fault == WireFault::kLengthPastEnd ||
                           shape.fault == WireFault::kUnclosedGroup;
  return good_so_far && IsConvincing(shape, start.size())
             ? FieldType::kMessage
             : GuessRun(start, FieldType::kBytes);
}

bool PayloadGuesser::IsText(std::string_view payload) {
  const char* end = payload.data() + payload.size();
  if (text_end_ == nullptr || text_end_ < payload.data()) {
    text_end_ = payload.data();
  }
  while (text_end_ < end) {
    const char c = *text_end_;
    const size_t size =
        c == '\t' || c == '\n' || c == '\r'
            ? 1
            : PrintableCharacterSize(
                  {text_end_, static_cast<size_t>(end - text_end_)});
    if (size == 0) return false;
    text_end_ += size;
  }
  return true;
}

}  // namespace dynpb::internal
