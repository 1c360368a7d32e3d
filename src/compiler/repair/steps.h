// The files under repair, and the steps that mend them.

#ifndef DYNPB_SRC_COMPILER_REPAIR_STEPS_H_
#define DYNPB_SRC_COMPILER_REPAIR_STEPS_H_

#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "src/compiler/file_table.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

struct Repairs {
  // A copy of `text` that lasts, or an empty one where the budget refuses.
  std::string_view Intern(std::string_view text) const {
    return diagnostics.Charge({}, text.size()) ? scratch.Copy(text).view() : "";
  }
  void Report(const InputFile& file, std::string_view fault,
              std::string_view remedy) const {
    diagnostics.Enter(file.source());
    diagnostics.Repaired(fault, remedy);
  }

  Storage& scratch;
  Diagnostics& diagnostics;
  // Each has a `repaired` model. Of source, only the imports may be changed.
  std::vector<InputFile*> files = {};
  // The imports that are nowhere to be found.
  NameSet missing = {};
  // The built-in files, for the types that no other file declares.
  std::vector<FileModel> builtins = {};
  // The files with a field whose enum doesn't start at 0.
  NameSet using_closed_enums = {};
};

// Visits the messages of a file at any depth, each before those within it.
void ForEachMessage(std::vector<MessageModel>& messages,
                    absl::FunctionRef<void(MessageModel&)> visit);

inline bool IsProto2Enum(const EnumModel& type) {
  return !type.values.empty() && type.values.front().number != 0;
}

// The steps, in order.

// Leaves one copy of each file, and has imports name it by the path that it
// has.
void RepairPaths(Repairs* repairs);
// Gives the maps, extensions and ranges of protobuf.js their standard form.
void RepairDeclarations(InputFile* file, Repairs* repairs);
// Has each descriptor import the files whose types it uses, and no missing one.
void RepairReferences(Repairs* repairs);
// Finds a syntax for a proto3 file that holds what only proto2 has.
void RepairSyntax(InputFile* file, Repairs* repairs);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_REPAIR_STEPS_H_
