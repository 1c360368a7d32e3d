// From the key in a call to the field that it names.

#ifndef DYNPB_SRC_REFLECTION_FIELD_LOOKUP_H_
#define DYNPB_SRC_REFLECTION_FIELD_LOOKUP_H_

#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/field_key.h"
#include "src/message/layout.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {

// Each returns null if the type has no such field. `NoSuchField` then says why.
inline const Field* LookUpBy(const Layout& layout,
                             const FieldDescriptor* wanted) {
  if (wanted == nullptr || &wanted->containing_type() != &layout.type()) {
    return nullptr;
  }
  // Of two extensions with one number, only the first that was loaded counts.
  const Field& field = layout.field(*wanted);
  return field.descriptor == wanted ? &field : nullptr;
}
const Field* LookUpBy(const Layout& layout, std::string_view name);
inline const Field* LookUpBy(const Layout& layout, int number) {
  return layout.Find(number);
}
inline const Field* LookUp(const Layout& layout, const FieldKey& key) {
  return HandleAccess::VisitKey(
      key, [&layout](auto how) { return LookUpBy(layout, how); });
}
absl::Status NoSuchField(const Layout& layout, const FieldKey& key);

absl::StatusOr<const OneofDescriptor*> LookUpOneof(const Layout& layout,
                                                   std::string_view name);

// `status`, with the field's full name before its message.
absl::Status AtField(const Field& field, const absl::Status& status);

// The error for a call that needs another kind of field, such as "a list".
absl::Status NotA(std::string_view wanted, const Field& field);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_FIELD_LOOKUP_H_
