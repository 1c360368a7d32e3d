#include "src/reflection/read_value.h"

#include "src/base/status.h"

namespace dynpb {

std::string_view internal::KindName(Value::Kind kind) {
  constexpr std::string_view kNames[] = {"bool",    "int32", "int64",  "uint32",
                                         "uint64",  "float", "double", "string",
                                         "message", "list",  "map"};
  return kNames[static_cast<size_t>(kind)];
}

absl::Status Value::CannotRead(Kind wanted) const {
  return internal::Invalid("cannot read ", internal::KindName(kind_), " as ",
                           internal::KindName(wanted));
}

}  // namespace dynpb
