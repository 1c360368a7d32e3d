#include "src/gateway/routes/request_path.h"

#include <cstddef>

#include "absl/status/status.h"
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

absl::Status CheckSegment(std::string_view raw) {
  if (raw.find('%') == std::string_view::npos) return CheckNotDots(raw);
  DYNPB_ASSIGN_OR_RETURN(const std::string decoded,
                         PercentDecode(raw, UrlPart::kSegment));
  return CheckNotDots(decoded);
}

// Where in `segments` the pattern's segment `index` starts. Those after the
// `**` are counted from the end.
size_t OffsetOf(size_t index, const PathTemplate& pattern,
                std::string_view segments) {
  std::string_view rest = segments;
  if (index == pattern.segments.size() ||
      index > pattern.double_star.value_or(index)) {
    for (; index < pattern.segments.size(); ++index) TakeLastSegment(&rest);
    return rest.size();
  }
  for (; index > 0; --index) TakeFirstSegment(&rest);
  return segments.size() - rest.size();
}

}  // namespace

absl::StatusOr<RequestPath> ParseRequestPath(std::string_view path) {
  if (path.substr(0, 1) != "/") {
    return Invalid("the path ", Quoted(path), " doesn't start with \"/\"");
  }
  if (path.find('%') != std::string_view::npos ||
      path.find('.') != std::string_view::npos) {
    for (std::string_view rest = path; !rest.empty();) {
      DYNPB_RETURN_IF_ERROR(CheckSegment(TakeFirstSegment(&rest)));
    }
  }
  return RequestPath{path, {}};
}

absl::StatusOr<RequestPath> SplitVerb(RequestPath path) {
  std::string_view before = path.segments;
  const std::string_view last = TakeLastSegment(&before);
  const size_t colon = last.rfind(':');
  if (colon == std::string_view::npos || colon + 1 == last.size()) return path;
  DYNPB_RETURN_IF_ERROR(CheckSegment(last.substr(0, colon)));
  DYNPB_ASSIGN_OR_RETURN(
      path.verb, PercentDecode(last.substr(colon + 1), UrlPart::kSegment));
  path.segments.remove_suffix(last.size() - colon);
  return path;
}

absl::StatusOr<std::string> VariableValue(
    const RequestPath& path, const PathTemplate& pattern,
    const PathTemplate::Variable& variable, bool fully_decode) {
  const size_t begin = OffsetOf(variable.begin, pattern, path.segments);
  const size_t end = OffsetOf(variable.end, pattern, path.segments);
  if (begin == end) return std::string();
  const std::string_view raw = path.segments.substr(begin + 1, end - begin - 1);
  if (variable.end == variable.begin + 1 &&
      pattern.double_star != variable.begin) {
    return PercentDecode(raw, UrlPart::kSegment);
  }
  const bool decodes_slashes =
      fully_decode && raw.find('/') != std::string_view::npos;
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
