// The `ResourceExhausted` errors of the limits that all formats share.

#ifndef DYNPB_SRC_BASE_LIMIT_ERRORS_H_
#define DYNPB_SRC_BASE_LIMIT_ERRORS_H_

#include <algorithm>
#include <cstddef>

#include "absl/status/status.h"
#include "dynpb/limits.h"

namespace dynpb::internal {

// The size limit in force: `max_message_bytes`, or the format's own.
inline size_t MaxMessageBytes(const Limits& limits) {
  return std::min(limits.max_message_bytes, Limits().max_message_bytes);
}

absl::Status TooDeep(int max_depth);
absl::Status TooLarge(const Limits& limits);
// For what only many merges into one message can bring about.
absl::Status TooManyElements();

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_LIMIT_ERRORS_H_
