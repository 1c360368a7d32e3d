// The frame that ends a gRPC-Web or Connect body with the status of its call.

#ifndef DYNPB_SRC_CLI_IO_CLOSING_FRAME_H_
#define DYNPB_SRC_CLI_IO_CLOSING_FRAME_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace dynpb::internal {

struct CallStatus {
  bool ok = true;
  std::string text;  // A sentence, in which what the server wrote is quoted.
};

// Whether the first byte of a frame marks it as a closing one.
bool IsClosingFlags(uint8_t flags);

// `payload` is inflated.
absl::StatusOr<CallStatus> ReadClosingFrame(uint8_t flags,
                                            std::string_view payload);

// The body with which a unary Connect call fails, or nothing for other text.
std::optional<CallStatus> ReadConnectError(std::string_view json);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_CLOSING_FRAME_H_
