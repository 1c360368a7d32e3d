// The field types that JSON tells apart.

#ifndef DYNPB_SRC_JSON_SCAN_JSON_TYPES_H_
#define DYNPB_SRC_JSON_SCAN_JSON_TYPES_H_

#include "absl/base/attributes.h"
#include "dynpb/descriptor.h"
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

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_JSON_TYPES_H_
