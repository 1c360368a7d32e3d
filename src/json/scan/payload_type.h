// The layout of an `Any`'s payload, and JSON's error if there is none.

#ifndef DYNPB_SRC_JSON_SCAN_PAYLOAD_TYPE_H_
#define DYNPB_SRC_JSON_SCAN_PAYLOAD_TYPE_H_

#include <string_view>

#include "absl/status/status.h"
#include "dynpb/any_type_finder.h"
#include "dynpb/descriptor.h"
#include "src/base/status.h"
#include "src/message/any_type.h"
#include "src/message/layout.h"
#include "src/reflection/find_any_type.h"

namespace dynpb::internal::json {

// `any` is the layout of the `Any` itself, and `root` that of the message that
// the call was given. Returns null for an unknown type.
inline const Layout* FindPayloadType(std::string_view url,
                                     const AnyTypeFinder& find,
                                     const Layout& any, const Layout& root) {
  const MessageDescriptor* type =
      FindAnyType(url, find, any.type(), root.type().file().pool());
  return type == nullptr ? nullptr : &Layout::Of(*type);
}

inline absl::Status UnknownPayloadType(std::string_view url) {
  const std::string_view name = AnyTypeName(url);
  return name.empty() ? Invalid("type URL ", Quoted(url),
                                " doesn't end in a slash and a type name")
                      : Invalid("unknown type ", Quoted(name), " in Any");
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_PAYLOAD_TYPE_H_
