#include "src/compiler/link_files.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "src/base/status.h"
#include "src/compiler/builtin_types.h"
#include "src/compiler/option_interpreter.h"
#include "src/linker/linker.h"

namespace dynpb::internal {
namespace {

// Only the files on the current chain of imports have a model at any time. The
// chain is a list, so its length costs no stack.
class FileLinker {
 public:
  FileLinker(const LoadOptions& options, FileTable* files,
             Diagnostics* diagnostics)
      : options_(options),
        files_(*files),
        diagnostics_(*diagnostics),
        linker_(diagnostics),
        interpreter_(options.limits, &linker_, diagnostics) {}

  std::optional<LoadedSchema> Run() {
    for (InputFile* file : files_.named()) {
      if (file->is_replaced || files_.stopped()) continue;
      if (progress_[file].state == State::kWaiting) Open(file);
      while (!chain_.empty() && !files_.stopped()) Step();
    }
    for (InputFile* file : unfinished_) {
      if (!files_.stopped()) Finish(file);
    }
    if (diagnostics_.count() != 0) return std::nullopt;
    linker_.FinishPool();
    OfferBuiltinTypes(*linker_.pool());
    LoadedSchema loaded{linker_.pool(), {}};
    for (InputFile* file : files_.named()) {
      if (!file->is_replaced)
        loaded.named_files.push_back(progress_[file].linked.file);
    }
    return loaded;
  }

 private:
  enum class State : uint8_t { kWaiting, kOpen, kFailed, kLinked };

  struct Progress {
    State state = State::kWaiting;
    // The longest chain of imports from this file on, in files.
    int chain_length = 1;
    // For its model, and kept for as long as it has pending options.
    std::unique_ptr<Storage> scratch;
    LinkResult linked;
  };

  // A file that waits for its imports.
  struct Frame {
    InputFile* file;
    FileModel model;
    size_t borrowed;                                  // For the model.
    std::vector<const FileDescriptor*> imports = {};  // So far.
    bool failed = false;
  };

  bool IsAcceptable(const InputFile& file, const FileModel& model) {
    if (model.edition == Edition::kUnstable &&
        !options_.allow_unstable_edition) {
      diagnostics_.Error({model.at},
                         "edition UNSTABLE needs allow_unstable_edition");
      return false;
    }
    if (model.name != file.name) {
      diagnostics_.Error({}, Cat("the descriptor that was found for it is of ",
                                 QuotedPath(model.name)));
      return false;
    }
    return true;
  }

  void Open(InputFile* file) {
    Progress& progress = progress_[file];
    progress.state = State::kFailed;
    diagnostics_.Enter(file->source());
    if (!diagnostics_.Borrow({}, Storage::kFirstBlockSize)) return;
    progress.scratch = std::make_unique<Storage>();
    const size_t before = diagnostics_.borrowed();
    std::optional<FileModel> model =
        file->repaired ? std::move(file->repaired)
                       : file->Read(progress.scratch.get(), &diagnostics_);
    if (!model || !IsAcceptable(*file, *model)) return;
    progress.state = State::kOpen;
    chain_.push_back(
        {file, *std::move(model), diagnostics_.borrowed() - before});
  }

  // Opens or takes in the next import of the last file, or else links that.
  void Step() {
    Frame& frame = chain_.back();
    diagnostics_.Enter(frame.file->source());
    if (frame.imports.size() == frame.model.imports.size()) {
      Link(frame);
      diagnostics_.Return(frame.borrowed);
      chain_.pop_back();
      return;
    }
    const ImportModel& import = frame.model.imports[frame.imports.size()];
    const absl::StatusOr<InputFile*> found =
        FindImport(import.name, *frame.file);
    if (!found.ok()) {
      frame.imports.push_back(nullptr);
      return Lacks(import, found.status(), &frame);
    }
    const Progress& imported = progress_[*found];
    if (imported.state == State::kWaiting) return Open(*found);
    frame.imports.push_back(imported.linked.file);
    frame.failed |= imported.state == State::kFailed;
    int& length = progress_[frame.file].chain_length;
    length = std::max(length, imported.chain_length + 1);
  }

  void Lacks(const ImportModel& import, const absl::Status& why, Frame* frame) {
    if (!absl::IsNotFound(why) || !frame->file->descriptor) {
      frame->failed = true;
      return diagnostics_.Report({import.at}, why);
    }
    // A descriptor's options are serialized, and so can do without this import.
    if (import.kind == ImportKind::kOption) return;
    frame->failed = true;
    diagnostics_.Report(
        {},
        absl::NotFoundError(Cat(
            why.message(),
            "; protoc puts imports into a set only with --include_imports")));
  }

  absl::Status CheckDepth(int length) const {
    const int most = options_.limits.max_import_depth;
    if (static_cast<ptrdiff_t>(chain_.size()) + length <= most)
      return absl::OkStatus();
    return absl::ResourceExhaustedError(
        Cat("a chain of imports is longer than max_import_depth (", most, ")"));
  }

  absl::StatusOr<InputFile*> FindImport(std::string_view name,
                                        const InputFile& importer) {
    if (files_.Find(name) == nullptr) DYNPB_RETURN_IF_ERROR(CheckDepth(1));
    DYNPB_ASSIGN_OR_RETURN(InputFile * file, files_.Import(name, importer));
    const Progress& progress = progress_[file];
    if (progress.state == State::kOpen) return Cycle(file);
    if (progress.state != State::kFailed) {
      DYNPB_RETURN_IF_ERROR(CheckDepth(progress.chain_length));
    }
    return file;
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
    Progress& progress = progress_[frame.file];
    LinkResult& linked = progress.linked;
    const bool is_named = frame.file->is_named;
    const size_t errors_before = diagnostics_.count();
    if (!frame.failed) {
      interpreter_.InterpretStandard(&frame.model, is_named,
                                     progress.scratch.get());
    }
    if (!frame.failed && diagnostics_.count() == errors_before) {
      linked = linker_.Link(frame.model, frame.imports, is_named);
    }
    progress.state = linked.file != nullptr ? State::kLinked : State::kFailed;
    if (linked.options.empty() && linked.enums.empty()) {
      Release(frame.file);
    } else {
      unfinished_.push_back(frame.file);
    }
  }

  void Finish(InputFile* file) {
    const LinkResult& linked = progress_[file].linked;
    diagnostics_.Enter(file->source());
    interpreter_.InterpretPending(linked, file->is_named);
    linker_.Finish(linked);
    Release(file);
  }

  void Release(InputFile* file) {
    Progress& progress = progress_[file];
    progress.scratch.reset();
    diagnostics_.Return(Storage::kFirstBlockSize);
    progress.linked = {progress.linked.file, {}, {}};
    files_.Release(file);
  }

  const LoadOptions& options_;
  FileTable& files_;
  Diagnostics& diagnostics_;
  Linker linker_;
  OptionInterpreter interpreter_;
  std::unordered_map<const InputFile*, Progress> progress_;
  std::vector<Frame> chain_;
  std::vector<InputFile*> unfinished_;  // Each after its imports.
};

}  // namespace

std::optional<LoadedSchema> LinkFiles(const LoadOptions& options,
                                      FileTable* files,
                                      Diagnostics* diagnostics) {
  return FileLinker(options, files, diagnostics).Run();
}

}  // namespace dynpb::internal
