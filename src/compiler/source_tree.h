// Finds the files of a schema: through the caller's callback, on the import
// paths, and among the built-in ones.

#ifndef DYNPB_SRC_COMPILER_SOURCE_TREE_H_
#define DYNPB_SRC_COMPILER_SOURCE_TREE_H_

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/load_schema.h"

namespace dynpb::internal {

class SourceTree {
 public:
  // Searches `folders` in place of the import paths in `options`, which must
  // outlive the tree.
  SourceTree(const LoadOptions& options, std::vector<std::string> folders)
      : options_(options), folders_(std::move(folders)) {}

  // The contents of the file with this import path. It is never outside the
  // folders, unless a link in one of them leads there.
  absl::StatusOr<std::string> Find(std::string_view name);

  // The file that the caller means by `argument`, an import path or a path on
  // disk. Source gets its import path as its name.
  absl::StatusOr<SchemaFile> FindArgument(const std::string& argument);

  // Whether the callback has given an error, which is to end the load.
  bool callback_failed() const { return callback_failed_; }

 private:
  using Contents = absl::StatusOr<std::optional<std::string>>;

  Contents FromCallback(std::string_view name);
  absl::StatusOr<std::string> FromFoldersOrBuiltin(std::string_view name) const;
  std::optional<std::string> PathOf(std::string_view name) const;
  std::optional<std::string> NameOf(const std::string& path) const;
  absl::StatusOr<SchemaFile> ReadArgument(const std::string& path);
  absl::Status NotFound(std::string_view name) const;

  const LoadOptions& options_;
  std::vector<std::string> folders_;
  bool callback_failed_ = false;
};

// Whether a file with this name and these contents is meant as a binary
// descriptor set, valid or not, rather than as source.
bool IsDescriptorSet(std::string_view name, std::string_view contents);

absl::Status SourceTooLarge(const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_SOURCE_TREE_H_
