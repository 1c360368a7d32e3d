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
#include "src/base/hash_table.h"
#include "src/base/memory_budget.h"
#include "src/descriptor/name_map.h"

namespace dynpb::internal {

class SourceTree {
 public:
  // Searches `folders` in place of the import paths in `options`, which must
  // outlive the tree, as must `budget`.
  SourceTree(const LoadOptions& options, std::vector<std::string> folders,
             const MemoryBudget* budget)
      : options_(options), budget_(*budget), folders_(std::move(folders)) {}

  // The contents of the file with this import path. It is never outside the
  // folders, unless a link in one of them leads there.
  absl::StatusOr<std::string> Find(std::string_view name);

  // The file that the caller means by `argument`, an import path or a path on
  // disk. Source gets its import path as its name.
  absl::StatusOr<SchemaFile> FindArgument(const std::string& argument);

  // Whether the callback has given an error, which is to end the load.
  bool callback_failed() const { return callback_failed_; }
  void StopAskingCallback() { asks_callback_ = false; }

  // The error for a file that is in none of these places, nor in `also_in`.
  absl::Status NotFound(std::string_view name,
                        std::string_view also_in = {}) const;

 private:
  using Contents = absl::StatusOr<std::optional<std::string>>;

  Contents FromCallback(std::string_view name);
  absl::StatusOr<std::string> FromFoldersOrBuiltin(std::string_view name) const;
  std::optional<std::string> PathOf(std::string_view name) const;
  std::optional<std::string> NameOf(const std::string& path) const;
  absl::StatusOr<SchemaFile> ReadArgument(const std::string& path);
  absl::StatusOr<std::string> ChooseName(const std::string& path);

  const LoadOptions& options_;
  const MemoryBudget& budget_;
  std::vector<std::string> folders_;  // Those that files are named from.
  std::vector<std::string> search_order_ = folders_;
  // The paths of the arguments so far, by import path.
  HashMap<std::string, std::string, NameHash> named_paths_;
  bool asks_callback_ = options_.read_file != nullptr;
  bool callback_failed_ = false;
};

// Whether a file with this name and these contents is meant as binary
// descriptors, valid or not, rather than as source.
bool IsMeantAsDescriptors(std::string_view name, std::string_view contents);

// Whether `name` is relative and in its shortest form, and so can neither lead
// out of a folder nor be a second name for a file.
bool IsImportPath(std::string_view name);

absl::Status SourceTooLarge(const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_SOURCE_TREE_H_
