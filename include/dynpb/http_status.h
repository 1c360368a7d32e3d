// Turns the status of a gRPC call into an HTTP response.
//
//   response.status = dynpb::HttpStatusCode(status.code());
//   response.set_content(dynpb::HttpErrorBody(status), "application/json");
//
// gRPC's status codes have the same numbers as Abseil's. Any number of threads
// may call at once.

#ifndef DYNPB_HTTP_STATUS_H_
#define DYNPB_HTTP_STATUS_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"

namespace dynpb {

// As `google/rpc/code.proto` has it. A code that it doesn't declare is 500.
int HttpStatusCode(absl::StatusCode code);

// A `google.rpc.Status` in JSON: {"code":5,"message":"no such order"}. It is
// valid JSON whatever bytes the message holds.
std::string HttpErrorBody(const absl::Status& status);

// The same with "details". `serialized_status` is the `google.rpc.Status` that
// a backend sends in its `grpc-status-details-bin` trailer, and may be empty. A
// detail's type is looked for in `pool`, then among the standard error details.
// One that is malformed or of no known type is left out.
std::string HttpErrorBody(const absl::Status& status,
                          std::string_view serialized_status,
                          const DescriptorPool& pool);

}  // namespace dynpb

#endif  // DYNPB_HTTP_STATUS_H_
