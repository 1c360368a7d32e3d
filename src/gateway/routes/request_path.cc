#include "src/gateway/routes/request_path.h"

#include <cstddef>
#include <utility>

#include "absl/strings/str_split.h"
#include "src/base/status.h"
#include "src/gateway/routes/percent_decoding.h"

namespace dynpb::internal {
namespace {

absl::StatusOr<RequestPath::Segment> ParseSegment(std::string_view raw) {
  DYNPB_ASSIGN_OR_RETURN(std::string decoded,
                         PercentDecode(raw, UrlPart::kSegment));
  // A proxy in front or a backend behind may resolve these, and so mean another
  // resource than the route does.
  if (decoded == "." || decoded == "..") {
    return Invalid("the path has a ", Quoted(decoded), " segment");
  }
  return RequestPath::Segment{raw, std::move(decoded)};
}

}  // namespace

absl::StatusOr<RequestPath> ParseRequestPath(std::string_view path) {
  if (path.substr(0, 1) != "/") {
    return Invalid("the path ", Quoted(path), " doesn't start with \"/\"");
  }
  RequestPath parsed;
  for (const absl::string_view raw :
       absl::StrSplit(ToAbsl(path.substr(1)), '/')) {
    DYNPB_ASSIGN_OR_RETURN(parsed.segments.emplace_back(),
                           ParseSegment(ToStd(raw)));
  }
  return parsed;
}

absl::StatusOr<RequestPath> SplitVerb(RequestPath path) {
  const std::string_view last = path.segments.back().raw;
  const size_t colon = last.rfind(':');
  if (colon == std::string_view::npos || colon + 1 == last.size()) return path;
  DYNPB_ASSIGN_OR_RETURN(path.segments.back(),
                         ParseSegment(last.substr(0, colon)));
  DYNPB_ASSIGN_OR_RETURN(
      path.verb, PercentDecode(last.substr(colon + 1), UrlPart::kSegment));
  return path;
}

absl::StatusOr<std::string> VariableValue(
    const RequestPath& path, const PathTemplate& pattern,
    const PathTemplate::Variable& variable) {
  // Segments after the `**` are counted from the end.
  const auto in_path = [&](size_t index) {
    return pattern.double_star.value_or(index) < index
               ? path.segments.size() - (pattern.segments.size() - index)
               : index;
  };
  const size_t begin = in_path(variable.begin);
  if (variable.end == variable.begin + 1 &&
      pattern.double_star != variable.begin) {
    return path.segments[begin].decoded;
  }
  std::string raw;
  for (size_t i = begin; i < in_path(variable.end); ++i) {
    Append(&raw, i == begin ? "" : "/", path.segments[i].raw);
  }
  return PercentDecode(raw, UrlPart::kSegments);
}

}  // namespace dynpb::internal
