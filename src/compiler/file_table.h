// The files of one load, by import path, and how far each has come.

#ifndef DYNPB_SRC_COMPILER_FILE_TABLE_H_
#define DYNPB_SRC_COMPILER_FILE_TABLE_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/limits.h"
#include "dynpb/load_schema.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/storage.h"
#include "src/descriptor_set/reader.h"
#include "src/linker/linker.h"

namespace dynpb::internal {

struct InputFile {
  enum class State : uint8_t { kWaiting, kOpen, kFailed, kLinked };

  SourceText source() const { return {name, text}; }

  std::string name;
  // It is one of these.
  std::optional<SetFile> in_set;
  std::string_view text;
  // Holds `text`, unless that is the caller's.
  std::string storage;
  // The normal form of `in_set`, once a second copy has had to be compared.
  std::optional<std::string> normal_form;

  bool is_named = false;
  State state = State::kWaiting;
  // The longest chain of imports from this file on, in files.
  int chain_length = 1;
  // For its model, and kept for as long as it has pending options.
  std::unique_ptr<Storage> scratch;
  LinkResult linked;
};

class FileTable {
 public:
  FileTable(const Limits& limits, Diagnostics* diagnostics)
      : limits_(limits), diagnostics_(*diagnostics) {}

  // Adds source, or all files of a set, that the caller named. The contents of
  // the first must outlive the table.
  absl::Status AddNamed(const SchemaFile& file);
  absl::Status AddNamed(SchemaFile&& file);
  // Adds the source of an import that `Find` doesn't know.
  absl::StatusOr<InputFile*> AddImport(std::string_view name,
                                       std::string contents);

  InputFile* Find(std::string_view name) const;
  const std::vector<InputFile*>& named() const { return named_; }

 private:
  absl::Status AddSet(std::string_view set);
  absl::Status Decode(InputFile* file);
  absl::Status InsertNamed(std::unique_ptr<InputFile> file);
  bool AreSame(InputFile& first, const InputFile& again) const;

  const Limits& limits_;
  Diagnostics& diagnostics_;
  NameMap<std::unique_ptr<InputFile>> files_;
  std::vector<InputFile*> named_;
  std::deque<std::string> sets_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_FILE_TABLE_H_
