// From the key in a call to the field that it names.

#ifndef DYNPB_SRC_REFLECTION_FIELD_LOOKUP_H_
#define DYNPB_SRC_REFLECTION_FIELD_LOOKUP_H_

#include <string_view>

#include "absl/status/status.h"
#include "dynpb/field_key.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// Null if the type has no such field. `NoSuchField` then says why.
const Field* LookUp(const Layout& layout, const FieldKey& key);
absl::Status NoSuchField(const Layout& layout, const FieldKey& key);

// `status`, with the field's full name before its message.
absl::Status AtField(const Field& field, const absl::Status& status);

// The error for a call that needs another kind of field, such as "a list".
absl::Status NotA(std::string_view wanted, const Field& field);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_FIELD_LOOKUP_H_
