// The field types that JSON tells apart.

#ifndef DYNPB_SRC_JSON_JSON_TYPES_H_
#define DYNPB_SRC_JSON_JSON_TYPES_H_

#include "dynpb/descriptor.h"
#include "src/message/type_traits.h"

namespace dynpb::internal::json {

// The type that stands for all that differ from `type` only on the wire.
constexpr FieldType JsonTypeOf(FieldType type) {
  switch (type) {
    case FieldType::kSint32:
    case FieldType::kSfixed32:
      return FieldType::kInt32;
    case FieldType::kSint64:
    case FieldType::kSfixed64:
      return FieldType::kInt64;
    case FieldType::kFixed32:
      return FieldType::kUint32;
    case FieldType::kFixed64:
      return FieldType::kUint64;
    case FieldType::kGroup:
      return FieldType::kMessage;
    default:
      return type;
  }
}

// `VisitType`, with fewer instances of `visit`.
template <typename Visitor>
decltype(auto) VisitJsonType(FieldType type, Visitor&& visit) {
  return VisitType(type, [&](auto traits) {
    return visit(TypeTraits<JsonTypeOf(decltype(traits)::kType)>());
  });
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_JSON_TYPES_H_
