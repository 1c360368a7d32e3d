#include "src/compiler/builtin_files.h"

#include <optional>
#include <string_view>

namespace dynpb::internal {
namespace {

using std::string_view_literals::operator""sv;

struct BuiltinFile {
  std::string_view name;
  std::string_view source;
};

constexpr BuiltinFile kBuiltinFiles[] = {
// Written by scripts/embed_schemas.sh.
#include "src/compiler/builtin_files.inc"
};

}  // namespace

std::optional<std::string_view> FindBuiltinFile(std::string_view name) {
  for (const BuiltinFile& file : kBuiltinFiles) {
    if (file.name == name) return file.source;
  }
  return std::nullopt;
}

std::vector<std::string_view> BuiltinFileNames() {
  std::vector<std::string_view> names;
  for (const BuiltinFile& file : kBuiltinFiles) names.push_back(file.name);
  return names;
}

}  // namespace dynpb::internal
