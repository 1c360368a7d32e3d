// Go servers register a file under the path that it was compiled by, which need
// not be the one that its importers use.

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "src/base/status.h"
#include "src/compiler/builtin_files.h"
#include "src/compiler/repair/steps.h"
#include "src/descriptor_set/normal_form.h"

namespace dynpb::internal {
namespace {

std::string_view BaseName(std::string_view path) {
  return path.substr(path.rfind('/') + 1);
}

// For two paths with one base name: whether they differ only in their root.
bool OneEndsTheOther(std::string_view a, std::string_view b) {
  if (a.size() < b.size()) std::swap(a, b);
  return absl::EndsWith(ToAbsl(a), Cat("/", b));
}

class PathRepair {
 public:
  explicit PathRepair(Repairs* repairs) : repairs_(*repairs) {}

  void Run() {
    for (InputFile* file : repairs_.files) {
      if (!file->descriptor) continue;
      TakeImportedName(file);
      if (DropCopyOfBuiltins(file) || DropSecondCopy(file)) continue;
      const auto [entry, added] =
          by_base_name_.try_emplace(BaseName(file->name), file);
      if (!added) entry->second = nullptr;
    }
    for (InputFile* file : repairs_.files) PreferServersOwnCopy(file);
    std::vector<InputFile*>& files = repairs_.files;
    files.erase(
        std::remove_if(files.begin(), files.end(),
                       [](const InputFile* file) { return file->is_replaced; }),
        files.end());
    for (InputFile* file : files) RenameImports(file);
  }

 private:
  void TakeImportedName(InputFile* file) const {
    std::string_view& name = file->repaired->name;
    if (name == file->name) return;
    repairs_.Report(*file,
                    Cat("its descriptor has the path ", QuotedPath(name)),
                    "it goes by the one that it was imported by");
    name = file->name;
  }

  void Replace(InputFile* file, std::optional<std::string_view> by) {
    file->is_replaced = true;
    replacements_[file->name] = by;
  }

  // protobuf.js writes one file for each package, with its own field names.
  bool DropCopyOfBuiltins(InputFile* file) {
    constexpr std::string_view kPackage = "google.protobuf";
    const FileModel& model = *file->repaired;
    if (model.package != kPackage || file->name != "google_protobuf.proto")
      return false;
    NameSet standard;
    for (const FileModel& builtin : repairs_.builtins) {
      if (builtin.package != kPackage) continue;
      for (const MessageModel& type : builtin.messages)
        standard.insert(type.name);
    }
    for (const MessageModel& type : model.messages) {
      if (!standard.contains(type.name)) return false;
    }
    repairs_.Report(*file, "it is a copy of the standard types",
                    "the built-in files take its place");
    Replace(file, std::nullopt);
    return true;
  }

  bool DropSecondCopy(InputFile* file) {
    FileModel& model = *file->repaired;
    // Files that declare nothing don't clash.
    if (model.messages.empty() && model.enums.empty() &&
        model.services.empty() && model.extensions.empty()) {
      return false;
    }
    model.name = {};
    const std::string_view contents = repairs_.Intern(NormalForm(model));
    model.name = file->name;
    const auto [first, added] = by_contents_.try_emplace(contents, file->name);
    if (added) return false;
    repairs_.Report(*file,
                    Cat("it is a second copy of ", QuotedPath(first->second)),
                    "that one serves");
    Replace(file, first->second);
    return true;
  }

  // The one descriptor that has `path` under another root, or null.
  const InputFile* FindMoved(std::string_view path) const {
    const auto found = by_base_name_.find(BaseName(path));
    if (found == by_base_name_.end() || found->second == nullptr)
      return nullptr;
    return OneEndsTheOther(path, found->second->name) ? found->second : nullptr;
  }

  // An import has found a built-in file, which the server sent under another
  // path.
  void PreferServersOwnCopy(InputFile* file) {
    if (file->is_named || file->descriptor || !FindBuiltinFile(file->name))
      return;
    const InputFile* moved = FindMoved(file->name);
    if (moved == nullptr || moved->repaired->package != file->repaired->package)
      return;
    repairs_.Report(*moved, Cat("it is imported as ", QuotedPath(file->name)),
                    "it takes the place of that built-in file");
    Replace(file, moved->name);
  }

  // What `file` should import for `name`, if anything.
  std::optional<std::string_view> Renamed(const InputFile& file,
                                          std::string_view name) const {
    if (const auto found = replacements_.find(name);
        found != replacements_.end()) {
      return found->second;
    }
    const InputFile* moved = file.descriptor && repairs_.missing.contains(name)
                                 ? FindMoved(name)
                                 : nullptr;
    if (moved == nullptr || moved == &file) return name;
    repairs_.Report(file,
                    Cat("it imports ", QuotedPath(name), ", which is there as ",
                        QuotedPath(moved->name)),
                    "that path is used");
    return moved->name;
  }

  void RenameImports(InputFile* file) const {
    std::vector<ImportModel>& imports = file->repaired->imports;
    NameSet seen;
    auto kept = imports.begin();
    for (ImportModel import : imports) {
      const std::optional<std::string_view> name = Renamed(*file, import.name);
      if (!name.has_value()) continue;
      import.name = *name;
      if (seen.insert(import.name).second || !file->descriptor) {
        *kept++ = import;
      } else {
        repairs_.Report(*file,
                        Cat("it imports ", QuotedPath(import.name), " twice"),
                        "once serves");
      }
    }
    imports.erase(kept, imports.end());
  }

  Repairs& repairs_;
  NameMap<const InputFile*> by_base_name_;  // Null where there are several.
  NameMap<std::string_view> by_contents_;
  NameMap<std::optional<std::string_view>> replacements_;
};

}  // namespace

void RepairPaths(Repairs* repairs) { PathRepair(repairs).Run(); }

}  // namespace dynpb::internal
