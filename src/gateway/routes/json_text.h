// What can be told of JSON text without parsing it.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_JSON_TEXT_H_
#define DYNPB_SRC_GATEWAY_ROUTES_JSON_TEXT_H_

#include <cstddef>
#include <string_view>

#include "src/gateway/framing/json_splitter.h"

namespace dynpb::internal {

// A file that an editor saved may be sent as it is, and RFC 8259 lets a reader
// ignore the mark.
inline std::string_view WithoutByteOrderMark(std::string_view text) {
  const size_t size = kByteOrderMark.size();
  return text.substr(text.substr(0, size) == kByteOrderMark ? size : 0);
}

inline std::string_view AfterJsonSpace(std::string_view text) {
  while (!text.empty() && IsJsonSpace(text[0])) text.remove_prefix(1);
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

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_JSON_TEXT_H_
