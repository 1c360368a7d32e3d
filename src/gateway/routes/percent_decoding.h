// Undoes the percent-encoding of the parts of a URL.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_PERCENT_DECODING_H_
#define DYNPB_SRC_GATEWAY_ROUTES_PERCENT_DECODING_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace dynpb::internal {

enum class UrlPart : uint8_t {
  kSegment,
  kSegments,  // "%2F" stays, to differ from the slashes between segments.
  kQuery,     // A name or a value, in which "+" is a space.
};

// A "%" without two hexadecimal digits is `InvalidArgument`.
absl::StatusOr<std::string> PercentDecode(std::string_view text, UrlPart part);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_PERCENT_DECODING_H_
