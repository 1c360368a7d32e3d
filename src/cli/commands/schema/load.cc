#include "src/cli/commands/schema/load.h"

#include <algorithm>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "src/base/status.h"
#include "src/cli/commands/schema/buf_workspace.h"
#include "src/cli/commands/schema/descriptor_forms.h"
#include "src/cli/commands/schema/folders.h"
#include "src/compiler/builtin_files.h"

namespace dynpb::internal {
namespace {

namespace fs = std::filesystem;

LoadOptions OptionsOf(const Flags& flags, Repairs repairs) {
  LoadOptions options;
  options.import_paths = flags.import_paths;
  options.allow_unstable_edition = flags.allow_unstable_edition;
  options.repair_descriptors = repairs == Repairs::kMake;
  options.limits = flags.limits;
  // A low limit is meant for payloads, and must not keep their schema out.
  const Limits defaults;
  options.limits.max_message_bytes = defaults.max_message_bytes;
  options.limits.max_depth =
      std::max(flags.limits.max_depth, defaults.max_depth);
  options.limits.max_memory_bytes =
      std::max(flags.limits.max_memory_bytes, defaults.max_memory_bytes);
  options.limits.max_memory_per_input_byte =
      std::max(flags.limits.max_memory_per_input_byte,
               defaults.max_memory_per_input_byte);
  return options;
}

absl::StatusOr<LoadedSchema> LoadBuiltinSchema() {
  std::vector<SchemaFile> files;
  for (const std::string_view name : BuiltinFileNames()) {
    files.push_back(
        {std::string(name), Cat(FindBuiltinFile(name).value_or(""))});
  }
  return LoadFromMemory(files, {});
}

class SchemaLoader {
 public:
  SchemaLoader(LoadOptions options, Console* console)
      : options_(std::move(options)), console_(console) {}

  absl::Status Add(const std::string& argument) {
    std::error_code ignored;
    if (fs::is_directory(argument, ignored)) return AddFolder(argument);
    const bool exists = argument == "-" || fs::exists(argument, ignored);
    if (exists && !absl::EndsWith(argument, ".proto")) {
      DYNPB_ASSIGN_OR_RETURN(SchemaInput input,
                             ReadSchemaFile(argument, options_, console_));
      inputs_.push_back(std::move(input));
      return absl::OkStatus();
    }
    inputs_.emplace_back(argument);
    if (exists) sources_.push_back(argument);
    return absl::OkStatus();
  }

  // The error is that of the first attempt.
  absl::StatusOr<LoadedSchema> Load() {
    const std::vector<std::string>& given = options_.import_paths;
    std::vector<std::string> first = given;
    for (const std::string& root : folder_roots_) AddRoot(root, &first);
    if (given.empty() && !first.empty()) first.emplace_back(".");
    absl::StatusOr<LoadedSchema> schema = Attempt(first);
    if (schema.ok() || absl::IsResourceExhausted(schema.status())) {
      return schema;
    }
    for (const std::vector<std::string>& paths : {given, ModuleRoots()}) {
      if (paths == first || (paths.empty() && !given.empty())) continue;
      if (absl::StatusOr<LoadedSchema> other = Attempt(paths); other.ok()) {
        return other;
      }
    }
    return WithHint(schema.status(), Advice(schema.status()));
  }

 private:
  absl::Status AddFolder(const std::string& folder) {
    const BufWorkspace workspace = FindBufWorkspace(folder);
    const std::vector<std::string> all = ProtoFilesIn(folder);
    std::vector<std::string> files = workspace.FilesAmong(all);
    if (files.empty()) {
      files = all;
      folder_roots_.push_back(folder);
    } else {
      for (const std::string& root : workspace.roots) {
        folder_roots_.push_back(root);
      }
    }
    if (files.empty()) {
      return absl::NotFoundError(
          Cat("the folder ", QuotedPath(folder), " holds no .proto file"));
    }
    inputs_.insert(inputs_.end(), files.begin(), files.end());
    sources_.push_back(files[0]);
    return absl::OkStatus();
  }

  static void AddRoot(const std::string& root,
                      std::vector<std::string>* roots) {
    if (std::none_of(
            roots->begin(), roots->end(),
            [&](const std::string& each) { return IsWithin(root, each); })) {
      roots->push_back(root);
    }
  }

  // Those of the named files' workspaces, unless the user has chosen paths.
  std::vector<std::string> ModuleRoots() {
    std::vector<std::string> roots;
    for (const std::string& source : sources_) {
      const BufWorkspace workspace = FindBufWorkspace(source);
      has_remote_modules_ |= workspace.has_dependencies;
      for (const std::string& root : workspace.roots) AddRoot(root, &roots);
    }
    if (!options_.import_paths.empty()) roots.clear();
    return roots;
  }

  absl::StatusOr<LoadedSchema> Attempt(const std::vector<std::string>& paths) {
    constexpr size_t kMostShown = 5;
    std::vector<std::string> warnings;
    LoadOptions options = options_;
    options.import_paths = paths;
    options.on_diagnostic = [&warnings](const SchemaDiagnostic& each) {
      warnings.push_back(Cat(each.file, ": ", each.message));
    };
    absl::StatusOr<LoadedSchema> schema = LoadFromDisk(inputs_, options);
    if (!schema.ok()) return schema;
    if (warnings.size() > kMostShown + 1) {
      warnings[kMostShown] = Cat("the schema has needed ",
                                 warnings.size() - kMostShown, " more repairs");
      warnings.resize(kMostShown + 1);
    }
    for (const std::string& warning : warnings)
      console_->Warn(Invalid(warning));
    return schema;
  }

  std::string Advice(const absl::Status& failure) const {
    if (absl::StrContains(failure.message(), "repair_descriptors")) {
      return "compile never repairs a descriptor; the other subcommands do";
    }
    if (!absl::IsNotFound(failure)) return "";
    const std::vector<std::string> paths =
        FindImportPaths(inputs_, sources_, options_);
    if (!paths.empty()) {
      return Cat("the schema loads with -I ", absl::StrJoin(paths, " -I "));
    }
    return has_remote_modules_
               ? "buf.yaml has deps, which dynpb does not fetch; buf build -o "
                 "image.binpb writes a schema that holds them"
               : "";
  }

  LoadOptions options_;
  Console* console_;
  std::vector<SchemaInput> inputs_;
  std::vector<std::string> sources_;       // On disk: one for each argument.
  std::vector<std::string> folder_roots_;  // What imports in folders start at.
  bool has_remote_modules_ = false;
};

}  // namespace

absl::StatusOr<LoadedSchema> LoadSchemaOf(const Flags& flags, Repairs repairs,
                                          Console* console) {
  if (flags.schemas.empty()) return LoadBuiltinSchema();
  SchemaLoader loader(OptionsOf(flags, repairs), console);
  for (const std::string& argument : flags.schemas) {
    DYNPB_RETURN_IF_ERROR(loader.Add(argument));
  }
  return loader.Load();
}

}  // namespace dynpb::internal
