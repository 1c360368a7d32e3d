// Loads files and all that they import into one pool.

#ifndef DYNPB_SRC_COMPILER_LOADER_H_
#define DYNPB_SRC_COMPILER_LOADER_H_

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/load_schema.h"
#include "src/compiler/options_type.h"  // IWYU pragma: export

namespace dynpb::internal {

struct LoadedSchema {
  std::shared_ptr<const DescriptorPool> pool;
  // The files that the caller named, once each and in that order. A descriptor
  // set stands for all of its files.
  std::vector<const FileDescriptor*> named_files;
};

// A file by its path, or one that has been read already.
using SchemaInput = std::variant<std::string, SchemaFile>;

// `LoadSchema` and `LoadSchemaFromMemory`.
absl::StatusOr<LoadedSchema> LoadFromDisk(const std::vector<SchemaInput>& files,
                                          const LoadOptions& options);
absl::StatusOr<LoadedSchema> LoadFromMemory(
    const std::vector<SchemaFile>& files, const LoadOptions& options);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_LOADER_H_
