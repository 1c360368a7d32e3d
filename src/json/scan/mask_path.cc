#include "src/json/scan/mask_path.h"

#include <cstddef>

#include "absl/strings/ascii.h"

namespace dynpb::internal::json {
namespace {

bool IsAlikeInBoth(char c) {
  return absl::ascii_islower(c) || absl::ascii_isdigit(c) || c == '.';
}

}  // namespace

char* PathToCamelCase(std::string_view path, char* out) {
  for (size_t i = 0; i < path.size(); ++i) {
    if (IsAlikeInBoth(path[i])) {
      *out++ = path[i];
    } else if (path[i] == '_' && ++i < path.size() &&
               absl::ascii_islower(path[i])) {
      *out++ = absl::ascii_toupper(path[i]);
    } else {
      return nullptr;
    }
  }
  return path.empty() ? nullptr : out;
}

char* PathToSnakeCase(std::string_view path, char* out) {
  for (const char c : path) {
    if (absl::ascii_isupper(c)) {
      *out++ = '_';
    } else if (!IsAlikeInBoth(c)) {
      return nullptr;
    }
    *out++ = absl::ascii_tolower(c);
  }
  return path.empty() ? nullptr : out;
}

}  // namespace dynpb::internal::json
