// What can be told of JSON text without parsing it.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_JSON_TEXT_H_
#define DYNPB_SRC_GATEWAY_ROUTES_JSON_TEXT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "src/json/scan/padded_text.h"

namespace dynpb::internal {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

// A file that an editor saved may be sent as it is, and RFC 8259 lets a reader
// ignore the mark.
inline std::string_view WithoutByteOrderMark(std::string_view text) {
  const size_t size = kByteOrderMark.size();
  return text.substr(text.substr(0, size) == kByteOrderMark ? size : 0);
}

inline std::string_view AfterJsonSpace(std::string_view text) {
  while (!text.empty() && json::IsSpace(text[0])) text.remove_prefix(1);
  return text;
}

inline bool StartsAnObject(std::string_view text) {
  return AfterJsonSpace(text).substr(0, 1) == "{";
}

inline bool IsEmptyObject(std::string_view text) {
  if (!StartsAnObject(text)) return false;
  text = AfterJsonSpace(AfterJsonSpace(text).substr(1));
  return text.substr(0, 1) == "}" && AfterJsonSpace(text.substr(1)).empty();
}

// Follows one value from its first character. It only counts brackets outside
// strings: whether the value is valid is for a parser to say.
class JsonValueScanner {
 public:
  // How much of `text` ends the value, or nothing if it may go on. It is never
  // 0 for the first text.
  std::optional<size_t> Scan(std::string_view text);

 private:
  enum class State : uint8_t { kStart, kWord, kBetween, kString, kEscape };

  State state_ = State::kStart;
  size_t depth_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_JSON_TEXT_H_
