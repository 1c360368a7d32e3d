#include "src/compiler/repair/repair.h"

#include <cstddef>
#include <utility>
#include <vector>

#include "src/base/status.h"
#include "src/compiler/builtin_files.h"
#include "src/compiler/parse/parser.h"
#include "src/compiler/repair/steps.h"

namespace dynpb::internal {
namespace {

// Breadth first, since `read_file` may have imports without end.
void ReadAll(const Limits& limits, FileTable* table, Repairs* repairs) {
  NameSet seen;
  std::vector<InputFile*> level = table->named();
  for (const InputFile* file : level) seen.insert(file->name);
  for (int depth = 1; !level.empty(); ++depth) {
    for (InputFile* file : std::exchange(level, {})) {
      if (table->stopped()) return;
      file->repaired = file->Read(&repairs->scratch, &repairs->diagnostics);
      if (!file->repaired.has_value()) continue;
      repairs->files.push_back(file);
      for (ImportModel& import : file->repaired->imports) {
        if (depth >= limits.max_import_depth || table->stopped()) break;
        const absl::StatusOr<InputFile*> found =
            table->Import(import.name, *file);
        if (found.ok()) {
          import.name = (*found)->name;
          if (seen.insert(import.name).second) level.push_back(*found);
        } else if (absl::IsNotFound(found.status()) ||
                   (file->descriptor && !IsImportPath(import.name))) {
          repairs->missing.insert(import.name);
        } else {
          repairs->diagnostics.Report({import.at}, found.status());
        }
      }
    }
  }
}

// They are the same for every load, and so are not charged to this one.
void ReadBuiltins(Repairs* repairs) {
  const Limits limits;
  Diagnostics diagnostics(limits);
  for (const std::string_view name : BuiltinFileNames()) {
    const SourceText source{name, *FindBuiltinFile(name)};
    repairs->builtins.push_back(
        *ParseSource(source, &repairs->scratch, &diagnostics));
  }
}

}  // namespace

void ForEachMessage(std::vector<MessageModel>& messages,
                    absl::FunctionRef<void(MessageModel&)> visit) {
  for (MessageModel& type : messages) {
    visit(type);
    ForEachMessage(type.messages, visit);
  }
}

void RepairDescriptors(const Limits& limits, FileTable* files, Storage* scratch,
                       Diagnostics* diagnostics) {
  Repairs repairs{*scratch, *diagnostics};
  ReadAll(limits, files, &repairs);
  if (diagnostics->count() != 0) return;
  ReadBuiltins(&repairs);
  RepairPaths(&repairs);
  for (InputFile* file : repairs.files) {
    if (file->descriptor) RepairDeclarations(file, &repairs);
  }
  RepairReferences(&repairs);
  for (InputFile* file : repairs.files) {
    if (file->descriptor) RepairSyntax(file, &repairs);
  }
}

}  // namespace dynpb::internal
