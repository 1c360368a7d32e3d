// The path of a request, cut into segments.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_REQUEST_PATH_H_
#define DYNPB_SRC_GATEWAY_ROUTES_REQUEST_PATH_H_

#include <string>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/gateway/routes/path_template.h"

namespace dynpb::internal {

// A path is cut before it is decoded, so "%2F" separates no segments and "%3A"
// starts no verb.
struct RequestPath {
  struct Segment {
    std::string_view raw;  // Points into the request's target.
    std::string decoded;
  };

  absl::InlinedVector<Segment, 8> segments;  // Never empty.
  std::string verb;
};

// `path` has no query. A colon is left in its segment.
absl::StatusOr<RequestPath> ParseRequestPath(std::string_view path);

// Moves what follows the last colon of the last segment to the verb, which
// stays empty if there is no such text.
absl::Status SplitVerb(RequestPath& path);

// The value of one variable of `pattern`, which matches `path`. With
// `fully_decode`, "%2F" is decoded in a value of several segments.
absl::StatusOr<std::string> VariableValue(
    const RequestPath& path, const PathTemplate& pattern,
    const PathTemplate::Variable& variable, bool fully_decode);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_REQUEST_PATH_H_
