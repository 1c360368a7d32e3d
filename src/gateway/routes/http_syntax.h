// The pieces of HTTP's grammar that routes and calls share.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_HTTP_SYNTAX_H_
#define DYNPB_SRC_GATEWAY_ROUTES_HTTP_SYNTAX_H_

#include <algorithm>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "src/base/absl_view.h"

namespace dynpb::internal {

inline constexpr std::string_view kJsonType = "application/json";

inline bool EqualsIgnoreCase(std::string_view a, std::string_view b) {
  return a.size() == b.size() && absl::EqualsIgnoreCase(ToAbsl(a), ToAbsl(b));
}

inline bool StartsWithIgnoreCase(std::string_view text,
                                 std::string_view start) {
  return EqualsIgnoreCase(text.substr(0, start.size()), start);
}

// Takes `start` off `text`, if it is there in any case.
inline bool TakePrefix(std::string_view* text, std::string_view start) {
  if (!StartsWithIgnoreCase(*text, start)) return false;
  text->remove_prefix(start.size());
  return true;
}

inline std::string_view Trimmed(std::string_view text) {
  return ToStd(absl::StripAsciiWhitespace(ToAbsl(text)));
}

// Text that cannot end its header or start another.
inline bool IsPrintable(std::string_view text) {
  return std::all_of(text.begin(), text.end(),
                     [](char c) { return c >= ' ' && c <= '~'; });
}

// Takes the text up to the next `separator` off `list`, and returns it trimmed.
inline std::string_view TakeItem(std::string_view* list, char separator = ',') {
  const std::string_view item = list->substr(0, list->find(separator));
  list->remove_prefix(std::min(item.size() + 1, list->size()));
  return Trimmed(item);
}

// A content type without its parameters.
inline std::string_view MediaType(std::string_view content_type) {
  return TakeItem(&content_type, ';');
}

inline bool IsMediaType(std::string_view content_type, std::string_view type) {
  return EqualsIgnoreCase(MediaType(content_type), type);
}

// The two parts of a request's target, without the "?" between them.
inline std::string_view PathOf(std::string_view target) {
  return target.substr(0, target.find('?'));
}
inline std::string_view QueryOf(std::string_view target) {
  return target.substr(std::min(PathOf(target).size() + 1, target.size()));
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_HTTP_SYNTAX_H_
