// The paths of a `FieldMask`: snake_case in the message, lowerCamelCase in
// JSON.
//
// Each function returns the end of what it wrote, or null for a path that would
// not come back the same.

#ifndef DYNPB_SRC_JSON_SCAN_MASK_PATH_H_
#define DYNPB_SRC_JSON_SCAN_MASK_PATH_H_

#include <string_view>

namespace dynpb::internal::json {

// `out` has room for `path.size()` bytes.
char* PathToCamelCase(std::string_view path, char* out);

// `out` has room for twice `path.size()` bytes.
char* PathToSnakeCase(std::string_view path, char* out);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_MASK_PATH_H_
