// Prints descriptors as `.proto` source.

#ifndef DYNPB_SRC_CLI_PROTO_SOURCE_PRINTER_H_
#define DYNPB_SRC_CLI_PROTO_SOURCE_PRINTER_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"

namespace dynpb::internal {

// With an empty `full_name`, all of `file`, which loads again to the same
// descriptors. Otherwise the file's head and that one message, enum, service or
// method. Fails only on options that are malformed or past a limit.
absl::StatusOr<std::string> PrintProto(const FileDescriptor& file,
                                       std::string_view full_name,
                                       const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_PROTO_SOURCE_PRINTER_H_
