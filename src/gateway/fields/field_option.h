// Tells which fields are marked with an option.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_FIELD_OPTION_H_
#define DYNPB_SRC_GATEWAY_FIELDS_FIELD_OPTION_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// The field or extension of `google.protobuf.FieldOptions` called `name`, as
// the pool of `type` has it.
absl::StatusOr<const FieldDescriptor*> FindFieldOption(
    const MessageDescriptor& type, std::string_view name);

// Whether `option` is set on `field`, and not to false. A field also has
// `debug_redact` if any of its options holds an enum value that has it.
absl::StatusOr<bool> HasOption(const FieldDescriptor& field,
                               const FieldDescriptor& option);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FIELDS_FIELD_OPTION_H_
