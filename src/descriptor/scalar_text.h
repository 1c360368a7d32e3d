// Scalar values as a schema spells them, in defaults and options.

#ifndef DYNPB_SRC_DESCRIPTOR_SCALAR_TEXT_H_
#define DYNPB_SRC_DESCRIPTOR_SCALAR_TEXT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// The values that an integer type can hold.
struct IntegerRange {
  bool is_signed;
  uint64_t max;

  bool Holds(bool negative, uint64_t magnitude) const {
    return negative ? is_signed && magnitude <= max + 1 : magnitude <= max;
  }
  // "an integer from 0 to 4294967295"
  std::string ToString() const;
};
// Nothing if `type` is no integer type.
std::optional<IntegerRange> RangeOf(FieldType type);

// The bits of `value` as a `type`, which is `kFloat` or `kDouble`.
uint64_t RealBits(FieldType type, double value);

struct ParsedDefault {
  std::string text;    // As protoc writes it to a descriptor set.
  std::string string;  // The value of a string or of bytes.
  uint64_t bits = 0;   // Any other value.
};

// Reads the default of `field`, whose type has been resolved.
absl::StatusOr<ParsedDefault> ParseDefault(const FieldDescriptor& field,
                                           std::string_view text);

// The value of `type` that is called `name`, or an error with a hint.
absl::StatusOr<const EnumValueDescriptor*> ValueNamed(
    const EnumDescriptor& type, std::string_view name);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SCALAR_TEXT_H_
