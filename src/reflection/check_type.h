// Refuses a message of the wrong type.

#ifndef DYNPB_SRC_REFLECTION_CHECK_TYPE_H_
#define DYNPB_SRC_REFLECTION_CHECK_TYPE_H_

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

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_CHECK_TYPE_H_
