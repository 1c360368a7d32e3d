// Loads `.proto` source and binary descriptors into a `DescriptorPool`.
//
//   dynpb::LoadOptions options;
//   options.import_paths = {"schemas"};
//   absl::StatusOr<std::shared_ptr<const dynpb::DescriptorPool>> pool =
//       dynpb::LoadSchema({"shop/order.proto"}, options);
//
// Each load makes a pool of its own, which refers to nothing that it was given.
// Any number of threads may load at once. The callbacks run on the caller's.

#ifndef DYNPB_LOAD_SCHEMA_H_
#define DYNPB_LOAD_SCHEMA_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"

namespace dynpb {

// A file in memory: `.proto` source, a binary `FileDescriptorSet`, or one
// binary `FileDescriptorProto`, as gRPC reflection and schema registries send
// it.
struct SchemaFile {
  // Its import path. Descriptors carry their own, so for them it is any label.
  std::string name;
  std::string contents;
};

// An error or a warning of a load.
struct SchemaDiagnostic {
  enum class Severity { kError, kWarning };

  Severity severity = Severity::kError;
  std::string file;  // Empty if it concerns no one file.
  // Both count from 1. They are 0 in a descriptor, where `message` starts with
  // the name of the declaration instead.
  size_t line = 0;
  size_t column = 0;
  std::string message;
};

// A file is looked for among those given to the loader, then through
// `read_file`, then in `import_paths`, and last among the built-in files.
struct LoadOptions {
  // Folders to search, in order.
  std::vector<std::string> import_paths;

  // Returns the contents of the file with this import path, or `NotFound` to
  // let the search go on. Any other error ends the load. The contents may be
  // source, the file's descriptor, or a descriptor set that holds it.
  std::function<absl::StatusOr<std::string>(std::string_view name)> read_file;

  // Accepts `edition = "UNSTABLE"`.
  bool allow_unstable_edition = false;

  Limits limits;

  // Loads descriptors that real servers send and protoc refuses, with a warning
  // for each repair:
  //
  //  - Import lists that are incomplete, or that name a file by another path
  //    than it has, or name a missing file from which no type is used.
  //  - One file under two paths.
  //  - The map entries, extensions, ranges and proto2 types of protobuf.js.
  //
  // A name that could mean two types is refused. Source is never repaired, and
  // what loads without this option loads the same with it.
  bool repair_descriptors = false;

  // Called at the end of a load, for each warning and for each error that its
  // status shows.
  std::function<void(const SchemaDiagnostic&)> on_diagnostic;
};

// Loads `files` and all that they import. Each is named by its import path or
// by its path on disk. Without `import_paths`, imports are looked for in the
// current folder, and then in that of the named file.
absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadSchema(
    const std::vector<std::string>& files, const LoadOptions& options = {});

// The same for files in memory. The disk is read only for imports, and only
// below `options.import_paths`.
absl::StatusOr<std::shared_ptr<const DescriptorPool>> LoadSchemaFromMemory(
    const std::vector<SchemaFile>& files, const LoadOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_LOAD_SCHEMA_H_
