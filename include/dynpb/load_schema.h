// Loads `.proto` source and binary descriptor sets into a `DescriptorPool`.
//
//   dynpb::LoadOptions options;
//   options.import_paths = {"schemas"};
//   absl::StatusOr<std::shared_ptr<const dynpb::DescriptorPool>> pool =
//       dynpb::LoadSchema({"shop/order.proto"}, options);
//
// Each load makes a pool of its own, which refers to nothing that it was given.
// Any number of threads may load at once. `read_file` runs on the caller's.

#ifndef DYNPB_LOAD_SCHEMA_H_
#define DYNPB_LOAD_SCHEMA_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"

namespace dynpb {

// A file in memory: `.proto` source, or a binary `FileDescriptorSet`.
struct SchemaFile {
  std::string name;  // Its import path. For a descriptor set, any label.
  std::string contents;
};

// A file is looked for among those given to the loader, then through
// `read_file`, then in `import_paths`, and last among the built-in files.
struct LoadOptions {
  // Folders to search, in order.
  std::vector<std::string> import_paths;

  // Returns the contents of the file with this import path, or `NotFound` to
  // let the search go on. Any other error ends the load.
  std::function<absl::StatusOr<std::string>(std::string_view name)> read_file;

  // Accepts `edition = "UNSTABLE"`.
  bool allow_unstable_edition = false;

  Limits limits;
};

// Loads `files` and all that they import. Each is named by its import path or
// by its path on disk. Without `import_paths`, the current folder is searched.
absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadSchema(
    const std::vector<std::string>& files, const LoadOptions& options = {});

// The same for files in memory. The disk is read only for imports, and only
// below `options.import_paths`.
absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadSchemaFromMemory(
    const std::vector<SchemaFile>& files, const LoadOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_LOAD_SCHEMA_H_
