#include "src/compiler/builtin_types.h"

#include <memory>
#include <string>
#include <string_view>

#include "dynpb/load_schema.h"
#include "src/base/absl_view.h"
#include "src/compiler/builtin_files.h"
#include "src/descriptor/pool_data.h"

namespace dynpb::internal {
namespace {

// Null only if the files are damaged.
std::shared_ptr<const DescriptorPool> LoadBuiltinFiles() {
  std::string source = "syntax = 'proto3';";
  for (const std::string_view name : BuiltinFileNames()) {
    Append(&source, "import '", name, "';");
  }
  return LoadSchemaFromMemory({{"builtin.proto", source}}).value_or(nullptr);
}

const MessageDescriptor* FindBuiltinType(std::string_view full_name) {
  constexpr std::string_view kRoot = "google.";
  if (full_name.substr(0, kRoot.size()) != kRoot) return nullptr;
  static const auto& pool =
      *new std::shared_ptr<const DescriptorPool>(LoadBuiltinFiles());
  return pool == nullptr ? nullptr : pool->FindMessage(full_name);
}

}  // namespace

void OfferBuiltinTypes(DescriptorPool& pool) {
  DataOf(pool)->find_builtin_type = FindBuiltinType;
}

}  // namespace dynpb::internal
