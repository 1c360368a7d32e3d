// What a schema may do with each field type, stated apart from the library.

#ifndef DYNPB_TESTS_SUPPORT_FIELD_TYPES_H_
#define DYNPB_TESTS_SUPPORT_FIELD_TYPES_H_

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"

namespace dynpb::test {

constexpr std::array<FieldType, 18> AllFieldTypes() {
  std::array<FieldType, 18> types{};
  for (size_t i = 0; i < types.size(); ++i) {
    types[i] = static_cast<FieldType>(i + 1);
  }
  return types;
}

constexpr bool IsMessage(FieldType type) {
  return type == FieldType::kMessage || type == FieldType::kGroup;
}
constexpr bool IsString(FieldType type) {
  return type == FieldType::kString || type == FieldType::kBytes;
}
constexpr bool IsFloating(FieldType type) {
  return type == FieldType::kFloat || type == FieldType::kDouble;
}
constexpr bool IsPackable(FieldType type) {
  return !IsMessage(type) && !IsString(type);
}
constexpr bool IsMapKey(FieldType type) {
  return type == FieldType::kString ||
         (IsPackable(type) && !IsFloating(type) && type != FieldType::kEnum);
}

// ` [default = ...]` with a value that is not zero, or nothing for a message.
inline std::string DefaultOption(FieldType type, std::string_view enum_value) {
  if (IsMessage(type)) return "";
  std::string_view value = IsFloating(type) ? "1.5" : "7";
  if (IsString(type)) value = "\"seven\"";
  if (type == FieldType::kBool) value = "true";
  if (type == FieldType::kEnum) value = enum_value;
  return " [default = " + std::string(value) + "]";
}

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_FIELD_TYPES_H_
