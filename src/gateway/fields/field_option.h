// Tells which fields are marked with an option.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_FIELD_OPTION_H_
#define DYNPB_SRC_GATEWAY_FIELDS_FIELD_OPTION_H_

#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// `NotFound` unless the pool of `type` has a field or an extension of
// `google.protobuf.FieldOptions` that is called `name`.
absl::Status CheckIsFieldOption(const MessageDescriptor& type,
                                std::string_view name);

// Whether the option `name` is set on `field`, and not to false. A field also
// has `debug_redact` if any of its options holds an enum value that has it.
absl::StatusOr<bool> HasOption(const FieldDescriptor& field,
                               std::string_view name);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FIELDS_FIELD_OPTION_H_
