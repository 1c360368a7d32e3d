#include "dynpb/load_schema.h"

#include <utility>

#include "src/base/status.h"
#include "src/compiler/loader.h"

namespace dynpb {

absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadSchema(
    const std::vector<std::string>& files, const LoadOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(
      auto loaded,
      internal::LoadFromDisk({files.begin(), files.end()}, options));
  return std::move(loaded.pool);
}

absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadSchemaFromMemory(
    const std::vector<SchemaFile>& files, const LoadOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(auto loaded, internal::LoadFromMemory(files, options));
  return std::move(loaded.pool);
}

}  // namespace dynpb
