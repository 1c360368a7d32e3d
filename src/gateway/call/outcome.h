// How a call ends, and how gRPC writes that in headers.

#ifndef DYNPB_SRC_GATEWAY_CALL_OUTCOME_H_
#define DYNPB_SRC_GATEWAY_CALL_OUTCOME_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/gateway/call/header_list.h"

namespace dynpb::internal {

struct Outcome {
  absl::Status status;
  // Where HTTP has a more exact word than the code's own, such as 413. Else 0.
  int http_status = 0;
  std::string details = {};  // A serialized `google.rpc.Status`, or empty.
};

// Nothing if there is no "grpc-status".
std::optional<Outcome> ReadGrpcStatus(absl::Span<const Header> headers);
void WriteGrpcStatus(const Outcome& outcome, HeaderList& out);

// For a back end that answers with no gRPC status.
absl::Status StatusOfHttpResponse(int http_status,
                                  std::string_view content_type);
// For a host that refuses a request, or gives up on it.
Outcome OutcomeOfHostFailure(int http_status);

// One `Any` of an outcome's details.
struct Detail {
  std::string_view type_url;
  std::string_view value;
};

// Those before any malformed part.
std::vector<Detail> ReadDetails(std::string_view details);

// A `google.rpc.Status`.
std::string SerializeStatus(const absl::Status& status,
                            absl::Span<const Detail> details);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_OUTCOME_H_
