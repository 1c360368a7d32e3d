#include "src/compiler/loader.h"

#include <cstddef>
#include <optional>
#include <utility>

#include "src/base/status.h"
#include "src/compiler/file_table.h"
#include "src/compiler/link_files.h"
#include "src/compiler/repair/repair.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {
namespace {

using Severity = SchemaDiagnostic::Severity;

// Repairs are a second attempt, so they cannot change what loads without them.
class Loader {
 public:
  Loader(const LoadOptions& options, std::vector<std::string> folders)
      : options_(options),
        diagnostics_(options.limits),
        files_(options, std::move(folders), &diagnostics_) {}

  template <typename File>
  absl::StatusOr<LoadedSchema> Load(const std::vector<File>& named) {
    for (const File& file : named) Add(file);
    if (diagnostics_.count() != 0) return Conclude(std::nullopt);
    std::optional<LoadedSchema> loaded =
        LinkFiles(options_, &files_, &diagnostics_);
    if (loaded || !files_.has_descriptors() || diagnostics_.exhausted() ||
        files_.tree().callback_failed()) {
      return Conclude(std::move(loaded));
    }
    if (!options_.repair_descriptors) return FailWithCauses();
    return Conclude(LinkRepaired());
  }

 private:
  void Add(const SchemaFile& file) { files_.AddNamed(file); }
  void Add(const SchemaInput& input) {
    std::visit([this](const auto& file) { files_.AddNamed(file); }, input);
  }

  std::optional<LoadedSchema> LinkRepaired() {
    diagnostics_.Restart();
    Storage scratch;
    RepairDescriptors(options_.limits, &files_, &scratch, &diagnostics_);
    if (diagnostics_.count() != 0) return std::nullopt;
    return LinkFiles(options_, &files_, &diagnostics_);
  }

  // The errors are often only the symptoms of what a repair would mend.
  absl::Status FailWithCauses() {
    constexpr size_t kMostCauses = 3;
    const absl::Status status = diagnostics_.ToStatus();
    std::string text(status.message());
    std::vector<Finding> errors = diagnostics_.Errors();
    files_.tree().StopAskingCallback();
    if (LinkRepaired().has_value()) {
      for (const Diagnostics::Repair& repair :
           absl::MakeConstSpan(diagnostics_.repairs())
               .subspan(0, kMostCauses)) {
        errors.push_back(
            {repair.file, 0, 0,
             Cat(repair.fault, "; repair_descriptors would accept this")});
        Append(&text, "\n", ToText(errors.back()));
      }
    }
    for (const Finding& error : errors) Tell(Severity::kError, error);
    return {status.code(), text};
  }

  absl::StatusOr<LoadedSchema> Conclude(std::optional<LoadedSchema> loaded) {
    for (const Diagnostics::Repair& repair : diagnostics_.repairs()) {
      Tell(Severity::kWarning,
           {repair.file, 0, 0, Cat(repair.fault, "; ", repair.remedy)});
    }
    for (const Finding& error : diagnostics_.Errors())
      Tell(Severity::kError, error);
    if (!loaded.has_value()) return diagnostics_.ToStatus();
    return *std::move(loaded);
  }

  void Tell(Severity severity, const Finding& finding) const {
    if (!options_.on_diagnostic) return;
    options_.on_diagnostic({severity, finding.file, finding.line,
                            finding.column, finding.message});
  }

  const LoadOptions& options_;
  Diagnostics diagnostics_;
  FileTable files_;
};

}  // namespace

absl::StatusOr<LoadedSchema> LoadFromDisk(const std::vector<SchemaInput>& files,
                                          const LoadOptions& options) {
  return Loader(options, options.import_paths.empty()
                             ? std::vector<std::string>{"."}
                             : options.import_paths)
      .Load(files);
}

absl::StatusOr<LoadedSchema> LoadFromMemory(
    const std::vector<SchemaFile>& files, const LoadOptions& options) {
  return Loader(options, options.import_paths).Load(files);
}

}  // namespace dynpb::internal
