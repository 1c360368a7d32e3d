// The path of a request, whose segments are read where they lie.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_REQUEST_PATH_H_
#define DYNPB_SRC_GATEWAY_ROUTES_REQUEST_PATH_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "src/gateway/routes/path_template.h"

namespace dynpb::internal {

// A path is cut before it is decoded, so "%2F" separates no segments and "%3A"
// starts no verb.
struct RequestPath {
  // As they were sent, each after its slash. There is at least one.
  std::string_view segments;
  std::string verb;
};

// Each takes one of `segments`, which is not empty, and leaves out its slash.
inline std::string_view TakeFirstSegment(std::string_view* segments) {
  const std::string_view first = segments->substr(0, segments->find('/', 1));
  segments->remove_prefix(first.size());
  return first.substr(1);
}
inline std::string_view TakeLastSegment(std::string_view* segments) {
  const std::string_view last = segments->substr(segments->rfind('/'));
  segments->remove_suffix(last.size());
  return last.substr(1);
}

// `path` has no query, and outlives the result. A colon is left in its segment.
absl::StatusOr<RequestPath> ParseRequestPath(std::string_view path);

// `path`, with what follows the last colon of its last segment as the verb. The
// verb stays empty if there is no such text.
absl::StatusOr<RequestPath> SplitVerb(RequestPath path);

// The value of one variable of `pattern`, which matches `path`. With
// `fully_decode`, "%2F" is decoded in a value of several segments.
absl::StatusOr<std::string> VariableValue(
    const RequestPath& path, const PathTemplate& pattern,
    const PathTemplate::Variable& variable, bool fully_decode);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_REQUEST_PATH_H_
