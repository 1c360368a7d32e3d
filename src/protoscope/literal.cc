#include "src/protoscope/literal.h"

#include <charconv>
#include <cmath>
#include <iterator>

#include "absl/strings/escaping.h"
#include "src/base/absl_view.h"
#include "src/message/type_traits.h"
#include "src/protoscope/printable.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

constexpr size_t kRowWidth = 64;

std::string Hex(std::string_view bytes) {
  return absl::BytesToHexString(ToAbsl(bytes));
}

std::string HexLiteral(std::string_view bytes) {
  return Cat("`", Hex(bytes), "`");
}

std::string VarintLiteral(FieldType type, std::string_view bytes) {
  // No integer spells bits past the 64th.
  if (bytes.size() == kMaxVarintBytes && bytes.back() > 1) {
    return HexLiteral(bytes);
  }
  uint64_t value = 0;
  ReadVarint(bytes.data(), bytes.data() + bytes.size(), &value);
  const std::string form = LongForm(value, bytes.size());
  if (type == FieldType::kBool && value <= 1 && form.empty()) {
    return value == 1 ? "true" : "false";
  }
  if (type == FieldType::kSint32 || type == FieldType::kSint64) {
    return Cat(form, ZigZagDecode(value), "z");
  }
  if (type == FieldType::kUint32 || type == FieldType::kUint64) {
    return Cat(form, value);
  }
  return Cat(form, static_cast<int64_t>(value));
}

// The shortest digits that read back exactly, with the "." that Protoscope
// wants and without the "+" that it refuses.
template <typename Float>
std::string DecimalLiteral(Float value) {
  char buffer[32];
  const char* end = std::to_chars(buffer, std::end(buffer), value).ptr;
  const std::string_view text(buffer, static_cast<size_t>(end - buffer));
  const std::string_view digits = text.substr(0, text.find('e'));
  std::string out =
      Cat(digits, digits.find('.') == std::string_view::npos ? ".0" : "");
  for (const char c : text.substr(digits.size())) {
    if (c != '+') out.push_back(c);
  }
  return out;
}

template <typename Float, typename Signed, typename Unsigned>
std::string FixedLiteral(FieldType type, const char* p) {
  constexpr int kBits = 8 * sizeof(Float);
  if (type == FieldType::kFixed32 || type == FieldType::kFixed64) {
    return Cat(Load<Unsigned>(p), "i", kBits);
  }
  if (type == FieldType::kSfixed32 || type == FieldType::kSfixed64) {
    return Cat(Load<Signed>(p), "i", kBits);
  }
  const Float value = Load<Float>(p);
  if (std::isnan(value))
    return Cat("0x", absl::Hex(Load<Unsigned>(p)), "i", kBits);
  if (std::isinf(value)) return Cat(value < 0 ? "-inf" : "inf", kBits);
  return Cat(DecimalLiteral(value), kBits == 32 ? "i32" : "");
}

Row HexRow(std::string_view payload) {
  const std::string_view bytes = payload.substr(0, kRowWidth / 2);
  return {bytes.size(), HexLiteral(bytes)};
}

Row StringRow(std::string_view payload) {
  Row row = {0, "\""};
  // A short remainder is not worth a row of its own.
  const size_t width =
      payload.size() < kRowWidth * 3 / 2 ? SIZE_MAX : kRowWidth;
  while (row.size < payload.size() && row.text.size() <= width) {
    const std::string_view rest = payload.substr(row.size);
    const size_t size = PrintableCharacterSize(rest);
    row.size += size == 0 ? 1 : size;
    if (rest[0] == '\n') {
      row.text += "\\n";
      break;
    }
    if (rest[0] == '"' || rest[0] == '\\') row.text += '\\';
    row.text += size == 0 ? Cat("\\x", Hex(rest.substr(0, 1)))
                          : std::string(rest.substr(0, size));
  }
  row.text += '"';
  return row;
}

Row PackedRow(FieldType type, std::string_view payload) {
  Row row;
  while (row.text.size() < kRowWidth - 8) {
    const std::string_view rest = payload.substr(row.size);
    const size_t size = NumberSize(type, rest);
    if (size == 0) break;
    Append(&row.text, row.size == 0 ? "" : " ",
           NumberLiteral(type, rest.substr(0, size)));
    row.size += size;
  }
  return row.size == 0 ? HexRow(payload) : row;
}

}  // namespace

std::string LongForm(uint64_t value, size_t size) {
  const size_t padding = size - VarintSize(value);
  return padding == 0 ? "" : Cat("long-form:", padding, " ");
}

std::string NumberLiteral(FieldType type, std::string_view bytes) {
  switch (WireTypeOf(type)) {
    case WireType::kFixed32:
      return FixedLiteral<float, int32_t, uint32_t>(type, bytes.data());
    case WireType::kFixed64:
      return FixedLiteral<double, int64_t, uint64_t>(type, bytes.data());
    default:
      return VarintLiteral(type, bytes);
  }
}

Row FirstRow(FieldType type, std::string_view payload) {
  if (type == FieldType::kString) return StringRow(payload);
  return WireTypeOf(type) == WireType::kLengthDelimited
             ? HexRow(payload)
             : PackedRow(type, payload);
}

size_t NumberSize(FieldType type, std::string_view bytes) {
  const WireType wire_type = WireTypeOf(type);
  if (wire_type != WireType::kVarint) {
    const size_t size = wire_type == WireType::kFixed32 ? 4 : 8;
    return bytes.size() >= size ? size : 0;
  }
  uint64_t value = 0;
  const char* next =
      ReadVarint(bytes.data(), bytes.data() + bytes.size(), &value);
  return next == nullptr ? 0 : static_cast<size_t>(next - bytes.data());
}

}  // namespace dynpb::internal
