#include "src/descriptor/scalar_text.h"

#include <charconv>
#include <cmath>
#include <limits>
#include <system_error>

#include "absl/base/casts.h"
#include "absl/strings/charconv.h"
#include "absl/strings/escaping.h"
#include "absl/strings/strip.h"
#include "src/base/status.h"
#include "src/descriptor/real_text.h"
#include "src/descriptor/unknown_name.h"

namespace dynpb::internal {
namespace {

absl::StatusOr<ParsedDefault> ParseInteger(IntegerRange range,
                                           std::string_view text) {
  absl::string_view digits = ToAbsl(text);
  const bool negative = absl::ConsumePrefix(&digits, "-");
  int base = absl::StartsWith(digits, "0") ? 8 : 10;
  if (absl::ConsumePrefix(&digits, "0x") ||
      absl::ConsumePrefix(&digits, "0X")) {
    base = 16;
  }
  uint64_t magnitude = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] =
      std::from_chars(digits.data(), end, magnitude, base);
  if (error != std::errc() || stop != end ||
      !range.Holds(negative, magnitude)) {
    return Invalid("the default must be ", range.ToString(), ", not ",
                   Quoted(text));
  }
  const uint64_t mask = range.is_signed ? range.max << 1 | 1 : range.max;
  return ParsedDefault{Cat(negative && magnitude != 0 ? "-" : "", magnitude),
                       "", (negative ? 0 - magnitude : magnitude) & mask};
}

absl::StatusOr<ParsedDefault> ParseReal(FieldType type, std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = absl::from_chars(text.data(), end, value);
  if (error == std::errc::invalid_argument || stop != end) {
    return Invalid("the default must be a number, not ", Quoted(text));
  }
  if (error == std::errc::result_out_of_range && std::abs(value) > 1) {
    value = std::copysign(std::numeric_limits<double>::infinity(), value);
  }
  if (std::isnan(value)) value = std::numeric_limits<double>::quiet_NaN();
  return ParsedDefault{type == FieldType::kFloat
                           ? RealText(static_cast<float>(value))
                           : RealText(value),
                       "", RealBits(type, value)};
}

absl::StatusOr<ParsedDefault> ParseBytes(std::string_view text) {
  ParsedDefault value;
  if (!absl::CUnescape(ToAbsl(text), &value.string)) {
    return Invalid("the default has a malformed escape: ", Quoted(text));
  }
  value.text = absl::CEscape(value.string);
  return value;
}

}  // namespace

std::string IntegerRange::ToString() const {
  return Cat("an integer from ", is_signed ? Cat("-", max + 1) : "0", " to ",
             max);
}

std::optional<IntegerRange> RangeOf(FieldType type) {
  // The keyword tells all: "sfixed64", "uint32".
  const absl::string_view name = ToAbsl(FieldTypeName(type));
  const bool wide = absl::EndsWith(name, "64");
  if (!wide && !absl::EndsWith(name, "32")) return std::nullopt;
  const bool is_signed = name.front() == 'i' || name.front() == 's';
  const uint64_t all_bits = wide ? UINT64_MAX : UINT32_MAX;
  return IntegerRange{is_signed, is_signed ? all_bits >> 1 : all_bits};
}

uint64_t RealBits(FieldType type, double value) {
  return type == FieldType::kFloat
             ? absl::bit_cast<uint32_t>(static_cast<float>(value))
             : absl::bit_cast<uint64_t>(value);
}

absl::StatusOr<const EnumValueDescriptor*> ValueNamed(
    const EnumDescriptor& type, std::string_view name) {
  if (const EnumValueDescriptor* value = type.FindValue(name)) return value;
  return Invalid(NoValueText(type, name));
}

absl::StatusOr<ParsedDefault> ParseDefault(const FieldDescriptor& field,
                                           std::string_view text) {
  if (field.is_repeated()) return Invalid("a repeated field has no default");
  if (const auto range = RangeOf(field.type())) {
    return ParseInteger(*range, text);
  }
  switch (field.type()) {
    case FieldType::kFloat:
    case FieldType::kDouble:
      return ParseReal(field.type(), text);
    case FieldType::kString:
      return ParsedDefault{std::string(text), std::string(text)};
    case FieldType::kBytes:
      return ParseBytes(text);
    case FieldType::kBool:
      if (text != "true" && text != "false") {
        return Invalid("the default must be true or false, not ", Quoted(text));
      }
      return ParsedDefault{std::string(text), "", text == "true" ? 1U : 0U};
    case FieldType::kEnum: {
      DYNPB_ASSIGN_OR_RETURN(const EnumValueDescriptor* value,
                             ValueNamed(*field.enum_type(), text));
      return ParsedDefault{std::string(text), "",
                           static_cast<uint32_t>(value->number())};
    }
    default:
      return Invalid("a message field has no default");
  }
}

}  // namespace dynpb::internal
