#include "src/gateway/routes/path_template.h"

#include <utility>

#include "absl/status/status.h"
#include "src/base/status.h"
#include "src/gateway/routes/percent_decoding.h"

namespace dynpb::internal {
namespace {

class TemplateParser {
 public:
  explicit TemplateParser(std::string_view text) : text_(text), rest_(text) {}

  absl::StatusOr<PathTemplate> Parse() && {
    if (!Consume("/")) return Expected("\"/\"");
    do {
      if (rest_.empty()) {
        path_.segments.push_back({Kind::kLiteral, ""});
      } else {
        DYNPB_RETURN_IF_ERROR(Consume("{") ? ParseVariable() : ParseSegment());
      }
    } while (Consume("/"));
    if (Consume(":")) {
      DYNPB_ASSIGN_OR_RETURN(path_.verb, ParseLiteral("a verb"));
    }
    if (!rest_.empty()) return Expected("the end");
    return std::move(path_);
  }

 private:
  using Kind = PathTemplate::Kind;

  absl::Status ParseVariable() {
    const std::string_view field_path = TakeUntil("=}{/");
    if (field_path.empty()) return Expected("a field name");
    const size_t begin = path_.segments.size();
    if (Consume("=")) {
      do {
        DYNPB_RETURN_IF_ERROR(ParseSegment());
      } while (Consume("/"));
    } else {
      path_.segments.push_back({Kind::kStar, ""});
    }
    if (!Consume("}")) return Expected("\"}\"");
    path_.variables.push_back(
        {std::string(field_path), begin, path_.segments.size()});
    return absl::OkStatus();
  }

  absl::Status ParseSegment() {
    PathTemplate::Segment segment = {Kind::kLiteral, ""};
    if (Consume("**")) {
      if (path_.double_star.has_value()) return Invalid("more than one \"**\"");
      path_.double_star = path_.segments.size();
      segment.kind = Kind::kDoubleStar;
    } else if (Consume("*")) {
      segment.kind = Kind::kStar;
    } else {
      DYNPB_ASSIGN_OR_RETURN(segment.literal, ParseLiteral("a segment"));
    }
    path_.segments.push_back(std::move(segment));
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> ParseLiteral(std::string_view role) {
    const std::string_view literal = TakeUntil("/{}*:?# ");
    if (literal.empty()) return Expected(role);
    return PercentDecode(literal, UrlPart::kSegment);
  }

  bool Consume(std::string_view token) {
    if (rest_.substr(0, token.size()) != token) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  std::string_view TakeUntil(std::string_view stops) {
    const std::string_view taken = rest_.substr(0, rest_.find_first_of(stops));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  absl::Status Expected(std::string_view what) const {
    return Invalid("expected ", what, " at byte ", text_.size() - rest_.size());
  }

  std::string_view text_;
  std::string_view rest_;
  PathTemplate path_;
};

}  // namespace

absl::StatusOr<PathTemplate> ParsePathTemplate(std::string_view text) {
  absl::StatusOr<PathTemplate> path = TemplateParser(text).Parse();
  if (path.ok()) return path;
  return At(Cat("path template ", Quoted(text)), path.status());
}

}  // namespace dynpb::internal
