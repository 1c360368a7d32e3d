// From a slot to a `Value`.

#ifndef DYNPB_SRC_REFLECTION_READ_VALUE_H_
#define DYNPB_SRC_REFLECTION_READ_VALUE_H_

#include <string_view>

#include "dynpb/value.h"
#include "src/message/cell.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {

// Such as "int32" or "message".
std::string_view KindName(Value::Kind kind);

inline bool IsInteger(Value::Kind kind) {
  return kind >= Value::Kind::kInt32 && kind <= Value::Kind::kUint64;
}

// One value of `field`: a singular one, or an element.
inline Value ValueIn(const Field& field, const char* slot) {
  return VisitType(field.type, [&](auto traits) -> Value {
    using Traits = decltype(traits);
    if constexpr (Traits::kIsMessage) {
      return HandleAccess::View(field.child(), MessageIn(slot));
    } else if constexpr (Traits::kIsString) {
      return StringIn(slot);
    } else if constexpr (Traits::kType == FieldType::kEnum) {
      return HandleAccess::EnumNumber(Load<int32_t>(slot),
                                      field.descriptor->enum_type());
    } else {
      return Load<typename Traits::Type>(slot);
    }
  });
}

// The key or the value of a map's entry.
inline Value PartOf(const Block& entry, const Field& part) {
  return ValueIn(part, entry.at(part.offset));
}

// The whole field, whose slot in `message` is `slot`, or null if it is absent.
inline Value ValueOf(const Block& message, const Field& field,
                     const char* slot) {
  if (field.is_map()) return HandleAccess::FieldView<MapView>(field, message);
  if (field.is_list()) return HandleAccess::FieldView<ListView>(field, message);
  if (slot != nullptr) return ValueIn(field, slot);
  if (field.is_message())
    return HandleAccess::View(field.child(), kEmptyMessage);
  return ValueIn(field, Cell::Default(field).slot());
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_READ_VALUE_H_
