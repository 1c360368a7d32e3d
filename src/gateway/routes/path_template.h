// The path template of an HTTP rule, such as "/v1/{name=shelves/*}:move".
//
// The grammar is that of `google/api/http.proto`, with two liberties that real
// APIs take: the one `**` need not come last, and the path may end in a slash.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_PATH_TEMPLATE_H_
#define DYNPB_SRC_GATEWAY_ROUTES_PATH_TEMPLATE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace dynpb::internal {

struct PathTemplate {
  // From the most specific to the least.
  enum class Kind : uint8_t { kLiteral, kStar, kDoubleStar };

  struct Segment {
    Kind kind;
    std::string literal;  // Percent-decoded.
  };

  struct Variable {
    std::string field_path;
    size_t begin;  // It stands for the segments [begin, end).
    size_t end;
  };

  std::vector<Segment> segments;
  std::optional<size_t> double_star;  // Its index among `segments`.
  std::vector<Variable> variables;
  std::string verb;  // Percent-decoded, without the colon. May be empty.
};

absl::StatusOr<PathTemplate> ParsePathTemplate(std::string_view text);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_PATH_TEMPLATE_H_
