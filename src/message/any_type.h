// The type URL of a `google.protobuf.Any`.

#ifndef DYNPB_SRC_MESSAGE_ANY_TYPE_H_
#define DYNPB_SRC_MESSAGE_ANY_TYPE_H_

#include <cstddef>
#include <string_view>

namespace dynpb::internal {

// The full name that follows the last slash, or nothing if there is no slash.
inline std::string_view AnyTypeName(std::string_view url) {
  const size_t slash = url.rfind('/');
  return slash == std::string_view::npos ? "" : url.substr(slash + 1);
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_ANY_TYPE_H_
