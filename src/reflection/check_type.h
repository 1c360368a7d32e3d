// Refuses a message of the wrong type.

#ifndef DYNPB_SRC_REFLECTION_CHECK_TYPE_H_
#define DYNPB_SRC_REFLECTION_CHECK_TYPE_H_

#include <string_view>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/message_view.h"
#include "src/base/status.h"

namespace dynpb::internal {

// An error unless `message` is of the very type `expected`.
inline absl::Status CheckType(const MessageView& message,
                              const MessageDescriptor& expected) {
  const MessageDescriptor& given = message.descriptor();
  if (&given == &expected) return absl::OkStatus();
  return Invalid(
      "expected ", expected.full_name(), ", got ", given.full_name(),
      given.full_name() == expected.full_name() ? " from another pool" : "");
}

// An error unless `message` is the `google.protobuf` type `name`, of any pool.
inline absl::Status CheckWellKnown(const MessageView& message,
                                   WellKnownType expected,
                                   std::string_view name) {
  if (message.descriptor().well_known_type() == expected) {
    return absl::OkStatus();
  }
  return Invalid("expected google.protobuf.", name, ", got ",
                 message.descriptor().full_name());
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_CHECK_TYPE_H_
