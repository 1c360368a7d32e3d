// The files of one load, by import path, found as they are asked for.

#ifndef DYNPB_SRC_COMPILER_FILE_TABLE_H_
#define DYNPB_SRC_COMPILER_FILE_TABLE_H_

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/limits.h"
#include "dynpb/load_schema.h"
#include "src/compiler/source_tree.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/storage.h"
#include "src/descriptor_set/reader.h"

namespace dynpb::internal {

struct InputFile {
  SourceText source() const { return {name, text}; }
  // Reports an error and returns nothing if the file is malformed.
  std::optional<FileModel> Read(Storage* scratch,
                                Diagnostics* diagnostics) const;

  std::string name;
  // It is one of these. `read_file` may give a descriptor of another name.
  std::optional<SetFile> descriptor;
  std::string_view text;
  // Holds `text`, unless that is the caller's.
  std::string storage;
  // The normal form of `descriptor`, once a second copy has had to be compared.
  std::optional<std::string> normal_form;

  bool is_named = false;
  // The import path of a folder, with its last slash, in which to look for the
  // imports that are nowhere else. It is that of the named file that led here.
  std::string_view own_folder;

  // What a repair has made of the file, to be linked in its place.
  std::optional<FileModel> repaired;
  // Whether a repair has put other files in its place.
  bool is_replaced = false;
};

class FileTable {
 public:
  FileTable(const LoadOptions& options, std::vector<std::string> folders,
            Diagnostics* diagnostics)
      : options_(options),
        diagnostics_(*diagnostics),
        tree_(options, std::move(folders), &diagnostics->budget()) {}

  // Add what the caller named, and report any error. `file` must outlive the
  // table.
  void AddNamed(const SchemaFile& file);
  void AddNamed(const std::string& argument);

  // The file that `importer` means by `name`. No place is asked twice for one
  // name.
  absl::StatusOr<InputFile*> Import(std::string_view name,
                                    const InputFile& importer);
  // Null unless the file has been named or imported.
  InputFile* Find(std::string_view name) const;
  const std::vector<InputFile*>& named() const { return named_; }

  // Frees the text of a linked file, unless a repair may yet need it.
  void Release(InputFile* file) const;

  bool has_descriptors() const { return has_descriptors_; }
  SourceTree& tree() { return tree_; }
  // Whether the load should end now.
  bool stopped() const {
    return diagnostics_.full() || tree_.callback_failed();
  }

 private:
  enum class Origin : bool { kImported, kNamed };

  absl::Status AddDescriptors(std::string_view label, std::string_view bytes,
                              Origin origin);
  absl::Status AddDescriptor(std::string_view name, const SetFile& descriptor,
                             Origin origin);
  absl::Status AddSource(std::unique_ptr<InputFile> file, Origin origin);
  absl::Status Insert(std::unique_ptr<InputFile> file, Origin origin);
  // Takes `bytes` over, for as long as the table lives.
  std::string_view Keep(std::string bytes);
  bool AreSame(InputFile& first, const InputFile& again) const;
  absl::StatusOr<InputFile*> Fetch(std::string_view name);

  const LoadOptions& options_;
  Diagnostics& diagnostics_;
  SourceTree tree_;
  NameMap<std::unique_ptr<InputFile>> files_;
  NameSet missing_;
  std::vector<InputFile*> named_;
  std::deque<std::string> kept_;
  bool has_descriptors_ = false;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_FILE_TABLE_H_
