// The headers that give a call its timeout.

#ifndef DYNPB_SRC_GATEWAY_CALL_TIMEOUT_H_
#define DYNPB_SRC_GATEWAY_CALL_TIMEOUT_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"

namespace dynpb::internal {

// The shortest that a "grpc-timeout" or a "connect-timeout-ms" gives, or
// infinity.
absl::StatusOr<absl::Duration> ReadTimeout(absl::Span<const Header> headers);

// A "grpc-timeout", rounded up where eight digits cannot hold it. `timeout` is
// positive and finite.
std::string GrpcTimeout(absl::Duration timeout);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_TIMEOUT_H_
