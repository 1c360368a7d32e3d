#include "src/compiler/loader.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "src/base/status.h"
#include "src/compiler/file_table.h"
#include "src/compiler/option_interpreter.h"
#include "src/compiler/parser.h"
#include "src/compiler/source_tree.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor_set/reader.h"
#include "src/linker/linker.h"

namespace dynpb::internal {
namespace {

using State = InputFile::State;

// Links each file after its imports. Only the files on the current chain of
// imports have a model at any time.
class Loader {
 public:
  Loader(const LoadOptions& options, std::vector<std::string> folders)
      : options_(options),
        tree_(options, std::move(folders)),
        diagnostics_(options.limits),
        files_(options.limits, &diagnostics_),
        linker_(&diagnostics_),
        interpreter_(options.limits, &linker_, &diagnostics_) {}

  void Add(const SchemaFile& file) {
    diagnostics_.Report({}, files_.AddNamed(file));
  }

  void Add(const std::string& argument) {
    if (stopped()) return;
    absl::StatusOr<SchemaFile> file = tree_.FindArgument(argument);
    diagnostics_.Report(
        {}, file.ok() ? files_.AddNamed(*std::move(file)) : file.status());
  }

  absl::StatusOr<LoadedSchema> Load() {
    DYNPB_RETURN_IF_ERROR(diagnostics_.ToStatus());
    for (InputFile* file : files_.named()) {
      if (file->state == State::kWaiting && !stopped()) Open(file);
      while (!chain_.empty() && !stopped()) Step();
    }
    for (InputFile* file : unfinished_) {
      if (!stopped()) Finish(file);
    }
    DYNPB_RETURN_IF_ERROR(diagnostics_.ToStatus());
    linker_.FinishPool();
    LoadedSchema loaded{linker_.pool(), {}};
    for (InputFile* file : files_.named())
      loaded.named_files.push_back(file->linked.file);
    return loaded;
  }

 private:
  // A file that waits for its imports.
  struct Frame {
    InputFile* file;
    FileModel model;
    std::vector<const FileDescriptor*> imports = {};  // So far.
    bool failed = false;
  };

  bool stopped() const {
    return diagnostics_.full() || tree_.callback_failed();
  }

  void Open(InputFile* file) {
    diagnostics_.Enter(file->source());
    file->scratch = std::make_unique<Storage>();
    std::optional<FileModel> model =
        file->in_set
            ? ReadFile(*file->in_set, file->scratch.get(), &diagnostics_)
            : ParseSource(file->source(), file->scratch.get(), &diagnostics_);
    if (model && model->edition == Edition::kUnstable &&
        !options_.allow_unstable_edition) {
      diagnostics_.Error({model->at},
                         "edition UNSTABLE needs allow_unstable_edition");
      model.reset();
    }
    file->state = model ? State::kOpen : State::kFailed;
    if (model) chain_.push_back({file, *std::move(model)});
  }

  // Opens or takes in the next import of the last file, or else links that.
  void Step() {
    Frame& frame = chain_.back();
    diagnostics_.Enter(frame.file->source());
    if (frame.imports.size() == frame.model.imports.size()) {
      Link(frame);
      chain_.pop_back();
      return;
    }
    const ImportModel& import = frame.model.imports[frame.imports.size()];
    const absl::StatusOr<InputFile*> found = FindImport(import.name);
    if (found.ok() && (*found)->state == State::kWaiting) return Open(*found);

    const FileDescriptor* linked = found.ok() ? (*found)->linked.file : nullptr;
    frame.imports.push_back(linked);
    if (linked != nullptr) {
      frame.file->chain_length =
          std::max(frame.file->chain_length, (*found)->chain_length + 1);
      return;
    }
    // The options in a set are serialized, and so can do without this import.
    if (absl::IsNotFound(found.status()) && frame.file->in_set &&
        import.kind == ImportKind::kOption) {
      return;
    }
    frame.failed = true;
    diagnostics_.Report({import.at}, found.status());
  }

  absl::StatusOr<InputFile*> FindImport(std::string_view name) {
    InputFile* file = files_.Find(name);
    if (file != nullptr && file->state == State::kOpen) return Cycle(file);
    const int length = file != nullptr ? file->chain_length : 1;
    if ((file == nullptr || file->state != State::kFailed) &&
        static_cast<ptrdiff_t>(chain_.size()) + length >
            options_.limits.max_import_depth) {
      return absl::ResourceExhaustedError(
          Cat("a chain of imports is longer than max_import_depth (",
              options_.limits.max_import_depth, ")"));
    }
    if (file != nullptr) return file;
    DYNPB_ASSIGN_OR_RETURN(std::string contents, tree_.Find(name));
    return files_.AddImport(name, std::move(contents));
  }

  absl::Status Cycle(const InputFile* file) const {
    constexpr ptrdiff_t kShown = 10;
    const auto first =
        std::find_if(chain_.begin(), chain_.end(),
                     [file](const Frame& frame) { return frame.file == file; });
    std::string path;
    for (auto frame = first; frame != chain_.end() && frame - first <= kShown;
         ++frame) {
      Append(&path,
             frame - first < kShown ? QuotedPath(frame->file->name) : "...",
             " -> ");
    }
    return Invalid("the imports form a cycle: ", path, QuotedPath(file->name));
  }

  void Link(Frame& frame) {
    InputFile& file = *frame.file;
    const size_t errors_before = diagnostics_.count();
    if (!frame.failed) {
      interpreter_.InterpretStandard(&frame.model, file.is_named,
                                     file.scratch.get());
    }
    if (!frame.failed && diagnostics_.count() == errors_before) {
      file.linked = linker_.Link(frame.model, frame.imports, file.is_named);
    }
    file.state = file.linked.file != nullptr ? State::kLinked : State::kFailed;
    if (file.linked.options.empty() && file.linked.enums.empty()) {
      Release(&file);
    } else {
      unfinished_.push_back(&file);
    }
  }

  void Finish(InputFile* file) {
    diagnostics_.Enter(file->source());
    interpreter_.InterpretPending(file->linked, file->is_named);
    linker_.Finish(file->linked);
    Release(file);
  }

  static void Release(InputFile* file) {
    file->scratch.reset();
    file->linked = {file->linked.file, {}, {}};
    file->text = {};
    std::string().swap(file->storage);
  }

  const LoadOptions& options_;
  SourceTree tree_;
  Diagnostics diagnostics_;
  FileTable files_;
  Linker linker_;
  OptionInterpreter interpreter_;
  std::vector<Frame> chain_;
  std::vector<InputFile*> unfinished_;  // Each after its imports.
};

}  // namespace

absl::StatusOr<LoadedSchema> LoadFromDisk(const std::vector<std::string>& files,
                                          const LoadOptions& options) {
  Loader loader(options, options.import_paths.empty()
                             ? std::vector<std::string>{"."}
                             : options.import_paths);
  for (const std::string& argument : files) loader.Add(argument);
  return loader.Load();
}

absl::StatusOr<LoadedSchema> LoadFromMemory(
    const std::vector<SchemaFile>& files, const LoadOptions& options) {
  Loader loader(options, options.import_paths);
  for (const SchemaFile& file : files) loader.Add(file);
  return loader.Load();
}

}  // namespace dynpb::internal
