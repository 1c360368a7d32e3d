#include "src/base/limit_errors.h"

#include "src/base/absl_view.h"

namespace dynpb::internal {

absl::Status TooDeep(int max_depth) {
  return absl::ResourceExhaustedError(
      Cat("nested deeper than max_depth (", max_depth, ")"));
}

absl::Status TooLarge(const Limits& limits) {
  return absl::ResourceExhaustedError(Cat(
      "message larger than max_message_bytes (", MaxMessageBytes(limits), ")"));
}

absl::Status TooManyElements() {
  return absl::ResourceExhaustedError(
      "a field cannot hold 2^32 or more elements, or unknown bytes");
}

}  // namespace dynpb::internal
