// The field types that JSON tells apart, and the rules of those that it treats
// unlike the rest.

#ifndef DYNPB_SRC_JSON_SCAN_JSON_TYPES_H_
#define DYNPB_SRC_JSON_SCAN_JSON_TYPES_H_

#include <cstddef>
#include <optional>

#include "absl/base/attributes.h"
#include "dynpb/descriptor.h"
#include "src/descriptor/access.h"
#include "src/json/scan/tables.h"
#include "src/message/layout.h"
#include "src/message/type_traits.h"

namespace dynpb::internal::json {

// `VisitType` for hot loops. Types that differ only on the wire share one
// instance of `visit`, which is few enough to inline them all.
template <typename Visitor>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline auto VisitJsonType(FieldType type,
                                                       Visitor&& visit) {
  switch (type) {
    case FieldType::kInt32:
    case FieldType::kSint32:
    case FieldType::kSfixed32:
      return visit(TypeTraits<FieldType::kInt32>());
    case FieldType::kInt64:
    case FieldType::kSint64:
    case FieldType::kSfixed64:
      return visit(TypeTraits<FieldType::kInt64>());
    case FieldType::kUint32:
    case FieldType::kFixed32:
      return visit(TypeTraits<FieldType::kUint32>());
    case FieldType::kUint64:
    case FieldType::kFixed64:
      return visit(TypeTraits<FieldType::kUint64>());
    case FieldType::kMessage:
    case FieldType::kGroup:
      return visit(TypeTraits<FieldType::kMessage>());
    case FieldType::kFloat:
      return visit(TypeTraits<FieldType::kFloat>());
    case FieldType::kDouble:
      return visit(TypeTraits<FieldType::kDouble>());
    case FieldType::kBool:
      return visit(TypeTraits<FieldType::kBool>());
    case FieldType::kEnum:
      return visit(TypeTraits<FieldType::kEnum>());
    case FieldType::kString:
      return visit(TypeTraits<FieldType::kString>());
    case FieldType::kBytes:
      return visit(TypeTraits<FieldType::kBytes>());
  }
  __builtin_unreachable();  // The linker admits no other type.
}

inline bool IsClosedEnum(const Field& field) {
  return DescriptorAccess::is_closed_enum(*field.descriptor);
}

// Whether null is a value of the field. Any other it leaves unset.
inline bool TakesNull(const Field& field) {
  if (field.is_repeated()) return false;
  if (field.is_message())
    return field.child().well_known() == WellKnown::kValue;
  return field.type == FieldType::kEnum &&
         EnumTables::Of(field).is_null_value();
}

// Whether an `Any` of this type is read from the key "value". Some runtimes
// write one for `Empty`, and some don't.
inline bool IsUnderValue(const Layout& payload) {
  return payload.well_known() != WellKnown::kNone ||
         (payload.fields().empty() &&
          payload.type().full_name() == "google.protobuf.Empty");
}

// The position of the field of `google.protobuf.Value` that holds a JSON value
// that starts with `first`.
inline std::optional<size_t> KindOfValue(char first) {
  enum Kind : size_t { kNull, kNumber, kString, kBool, kStruct, kList };
  switch (first) {
    case 'n':
      return kNull;
    case '"':
      return kString;
    case 't':
    case 'f':
      return kBool;
    case '{':
      return kStruct;
    case '[':
      return kList;
    default:
      if (first == '-' || (first >= '0' && first <= '9')) return kNumber;
      return std::nullopt;
  }
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_JSON_TYPES_H_
