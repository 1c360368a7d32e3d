// Finds the type of an `Any`'s payload.

#ifndef DYNPB_SRC_JSON_SCAN_FIND_ANY_TYPE_H_
#define DYNPB_SRC_JSON_SCAN_FIND_ANY_TYPE_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "src/base/status.h"
#include "src/message/any_type.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

// `any` is the layout of the `Any` itself, and `options` are either
// direction's.
template <typename Options>
absl::StatusOr<const Layout*> FindAnyType(std::string_view url,
                                          const Layout& any,
                                          const Options& options) {
  const MessageDescriptor* type =
      options.find_any_type ? options.find_any_type(url) : nullptr;
  if (type != nullptr) return &Layout::Of(*type);
  const std::string_view name = AnyTypeName(url);
  if (name.empty()) {
    return Invalid("type URL ", Quoted(url),
                   " doesn't end in a slash and a type name");
  }
  type = any.type().file().pool().FindMessage(name);
  if (type == nullptr) return Invalid("unknown type ", Quoted(name), " in Any");
  return &Layout::Of(*type);
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_FIND_ANY_TYPE_H_
