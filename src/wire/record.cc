#include "src/wire/record.h"

#include <string_view>

#include "absl/container/inlined_vector.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

std::string_view Between(const char* begin, const char* end) {
  return {begin, static_cast<size_t>(end - begin)};
}

template <typename T>
Scan ScanFixed(const char* p, const char* end, Record* record) {
  if (static_cast<size_t>(end - p) < sizeof(T)) {
    return {p, WireFault::kTruncated};
  }
  record->value = Load<T>(p);
  return {p + sizeof(T), WireFault::kNone};
}

// Reads a tag and its value. The tags of a group have none.
Scan ScanTagAndValue(const char* start, const char* end, Record* record) {
  uint32_t tag = 0;
  const char* p = ReadVarint32(start, end, &tag);
  if (p == nullptr) {
    const bool cut = ReadLongVarint(start, end).next == nullptr &&
                     end - start < kMaxTagBytes;
    return {start, cut ? WireFault::kTruncated : WireFault::kBadTag};
  }
  record->number = TagNumber(tag);
  record->type = TagType(tag);
  record->value = 0;
  record->payload = {};
  if (record->number == 0) return {start, WireFault::kNumberZero};
  switch (record->type) {
    case WireType::kVarint: {
      const char* next = ReadVarint(p, end, &record->value);
      if (next == nullptr) return {p, VarintFault(p, end)};
      return {next, WireFault::kNone};
    }
    case WireType::kFixed64:
      return ScanFixed<uint64_t>(p, end, record);
    case WireType::kFixed32:
      return ScanFixed<uint32_t>(p, end, record);
    case WireType::kLengthDelimited: {
      uint64_t size = 0;
      const char* next = ReadVarint(p, end, &size);
      if (next == nullptr) return {p, VarintFault(p, end)};
      if (size > static_cast<uint64_t>(end - next)) {
        return {p, WireFault::kLengthPastEnd};
      }
      if (next - p > kMaxTagBytes) return {p, WireFault::kLongVarint};
      record->payload = Between(next, next + size);
      return {next + size, WireFault::kNone};
    }
    case WireType::kStartGroup:
    case WireType::kEndGroup:
      return {p, WireFault::kNone};
  }
  return {start, WireFault::kBadWireType};
}

// Finds the end of the group that opens at `start`, whose body is at `body`.
Scan ScanGroup(const char* start, const char* body, const char* end, int depth,
               Record* group) {
  absl::InlinedVector<int, 16> open = {group->number};
  const char* opened_at = start;
  for (const char* p = body; p < end;) {
    if (static_cast<int>(open.size()) > depth) break;
    Record inner;
    const Scan scan = ScanTagAndValue(p, end, &inner);
    if (!scan.ok()) return scan;
    if (inner.type == WireType::kStartGroup) {
      open.push_back(inner.number);
      opened_at = p;
    } else if (inner.type == WireType::kEndGroup) {
      if (inner.number != open.back()) {
        return {p, WireFault::kUnmatchedEndGroup};
      }
      open.pop_back();
      if (open.empty()) {
        group->payload = Between(body, p);
        return scan;
      }
    }
    p = scan.at;
  }
  return static_cast<int>(open.size()) > depth
             ? Scan{opened_at, WireFault::kTooDeep}
             : Scan{end, WireFault::kUnclosedGroup};
}

std::string_view Describe(WireFault fault) {
  switch (fault) {
    case WireFault::kTruncated:
      return "truncated value";
    case WireFault::kLongVarint:
      return "over-long varint";
    case WireFault::kBadTag:
      return "tag longer than 32 bits";
    case WireFault::kNumberZero:
      return "field number 0";
    case WireFault::kBadWireType:
      return "invalid wire type (6 or 7)";
    case WireFault::kLengthPastEnd:
      return "length past the end of the message";
    case WireFault::kUnmatchedEndGroup:
      return "end of group that matches no start";
    case WireFault::kUnclosedGroup:
      return "missing end of group";
    case WireFault::kBadUtf8:
      return "invalid UTF-8";
    case WireFault::kNone:
    case WireFault::kTooDeep:
      break;
  }
  return "malformed record";
}

}  // namespace

Scan ScanRecord(const char* p, const char* end, int depth, Record* record) {
  Scan scan = ScanTagAndValue(p, end, record);
  if (!scan.ok()) return scan;
  if (record->type == WireType::kEndGroup) {
    return {p, WireFault::kUnmatchedEndGroup};
  }
  if (record->type == WireType::kStartGroup) {
    scan = ScanGroup(p, scan.at, end, depth, record);
  }
  record->bytes = Between(p, scan.at);
  return scan;
}

WireFault VarintFault(const char* p, const char* end) {
  return end - p < kMaxVarintBytes ? WireFault::kTruncated
                                   : WireFault::kLongVarint;
}

absl::Status FaultStatus(WireFault fault, size_t offset, int max_depth) {
  const absl::Status cause = fault == WireFault::kTooDeep
                                 ? TooDeep(max_depth)
                                 : Invalid(Describe(fault));
  return {cause.code(), Cat(cause.message(), " at byte ", offset)};
}

}  // namespace dynpb::internal
