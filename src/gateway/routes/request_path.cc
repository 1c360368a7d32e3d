#include "src/gateway/routes/request_path.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "absl/strings/str_split.h"
#include "src/base/status.h"
#include "src/gateway/routes/percent_decoding.h"

namespace dynpb::internal {
namespace {

// A proxy in front or a backend behind may resolve these, and so mean another
// resource than the route does.
absl::Status CheckNotDots(std::string_view segment) {
  if (segment != "." && segment != "..") return absl::OkStatus();
  return Invalid("the path has a ", Quoted(segment), " segment");
}

absl::StatusOr<RequestPath::Segment> ParseSegment(std::string_view raw) {
  DYNPB_ASSIGN_OR_RETURN(std::string decoded,
                         PercentDecode(raw, UrlPart::kSegment));
  DYNPB_RETURN_IF_ERROR(CheckNotDots(decoded));
  return RequestPath::Segment{raw, std::move(decoded)};
}

}  // namespace

absl::StatusOr<RequestPath> ParseRequestPath(std::string_view path) {
  if (path.substr(0, 1) != "/") {
    return Invalid("the path ", Quoted(path), " doesn't start with \"/\"");
  }
  RequestPath parsed;
  parsed.segments.reserve(
      static_cast<size_t>(std::count(path.begin(), path.end(), '/')));
  for (const absl::string_view raw :
       absl::StrSplit(ToAbsl(path.substr(1)), '/')) {
    DYNPB_ASSIGN_OR_RETURN(parsed.segments.emplace_back(),
                           ParseSegment(ToStd(raw)));
  }
  return parsed;
}

absl::Status SplitVerb(RequestPath& path) {
  const std::string_view last = path.segments.back().raw;
  const size_t colon = last.rfind(':');
  if (colon == std::string_view::npos || colon + 1 == last.size())
    return absl::OkStatus();
  DYNPB_ASSIGN_OR_RETURN(path.segments.back(),
                         ParseSegment(last.substr(0, colon)));
  DYNPB_ASSIGN_OR_RETURN(
      path.verb, PercentDecode(last.substr(colon + 1), UrlPart::kSegment));
  return absl::OkStatus();
}

absl::StatusOr<std::string> VariableValue(
    const RequestPath& path, const PathTemplate& pattern,
    const PathTemplate::Variable& variable, bool fully_decode) {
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
  const size_t end = in_path(variable.end);
  std::string raw;
  for (size_t i = begin; i < end; ++i) {
    Append(&raw, i == begin ? "" : "/", path.segments[i].raw);
  }
  const bool decodes_slashes = fully_decode && end - begin > 1;
  DYNPB_ASSIGN_OR_RETURN(
      std::string value,
      PercentDecode(raw,
                    decodes_slashes ? UrlPart::kSegment : UrlPart::kSegments));
  // A backend might take such a name for an absolute path.
  if (!value.empty() && value[0] == '/') {
    return Invalid("path variable ", Quoted(variable.field_path),
                   " starts with a slash");
  }
  if (decodes_slashes) {
    for (const absl::string_view segment : absl::StrSplit(value, '/')) {
      DYNPB_RETURN_IF_ERROR(CheckNotDots(ToStd(segment)));
    }
  }
  return value;
}

}  // namespace dynpb::internal
