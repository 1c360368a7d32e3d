// The schemas that are compiled into the library: those under schemas/google.

#ifndef DYNPB_SRC_COMPILER_BUILTIN_FILES_H_
#define DYNPB_SRC_COMPILER_BUILTIN_FILES_H_

#include <optional>
#include <string_view>
#include <vector>

namespace dynpb::internal {

// Returns the source of the built-in file whose import path is `name`, such as
// "google/protobuf/any.proto". It lives as long as the program.
std::optional<std::string_view> FindBuiltinFile(std::string_view name);

// The import paths of them all.
std::vector<std::string_view> BuiltinFileNames();

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_BUILTIN_FILES_H_
