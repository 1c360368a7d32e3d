#include "dynpb/descriptor_set.h"

#include <cstddef>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "src/base/hash_table.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/compiler/option_output.h"
#include "src/descriptor/pool_data.h"
#include "src/descriptor_set/writer.h"

namespace dynpb {
namespace internal {
namespace {

using Files = absl::Span<const FileDescriptor* const>;

// Puts files in protoc's order: depth first, each after its imports.
class FileOrder {
 public:
  FileOrder(Files chosen, bool include_imports)
      : chosen_(chosen.size()), include_imports_(include_imports) {
    for (const FileDescriptor* file : chosen) chosen_.insert(file);
    for (const FileDescriptor* file : chosen) Visit(file);
  }

  const std::vector<const FileDescriptor*>& files() const { return order_; }

 private:
  bool Admit(const FileDescriptor* file) {
    return file != nullptr && (include_imports_ || chosen_.contains(file)) &&
           seen_.insert(file).second;
  }

  void Visit(const FileDescriptor* root) {
    // Each file with the number of its imports that have been looked at.
    std::vector<std::pair<const FileDescriptor*, size_t>> chain;
    if (Admit(root)) chain.emplace_back(root, 0);
    while (!chain.empty()) {
      const auto [file, next] = chain.back();
      ++chain.back().second;
      const absl::Span<const StoredImport> imports = DetailsOf(*file).imports;
      if (next == imports.size()) {
        order_.push_back(file);
        chain.pop_back();
      } else if (Admit(imports[next].file)) {
        chain.emplace_back(imports[next].file, 0);
      }
    }
  }

  HashSet<const FileDescriptor*> chosen_;
  bool include_imports_;
  HashSet<const FileDescriptor*> seen_;
  std::vector<const FileDescriptor*> order_;
};

absl::StatusOr<std::string> Serialize(Files files,
                                      const DescriptorSetOptions& options) {
  std::string set;
  if (files.empty()) return set;
  for (const FileDescriptor* file : files) {
    if (file == nullptr) return Invalid("one of the files is null");
    if (&file->pool() != &files.front()->pool()) {
      return Invalid(QuotedPath(file->name()),
                     " is of another pool than the first file");
    }
  }
  OptionOutput output(files.front()->pool(), options.limits);
  const auto rewrite = [&output](Target target, std::string_view bytes) {
    return output.Rewrite(target, bytes);
  };
  const FileOrder order(files, options.include_imports);
  for (const FileDescriptor* file : order.files()) {
    AppendToSet(ModelOf(*file), rewrite, &set);
    if (set.size() > MaxMessageBytes(options.limits))
      return TooLarge(options.limits);
  }
  return set;
}

}  // namespace
}  // namespace internal

absl::Status SerializeDescriptorSet(
    absl::Span<const FileDescriptor* const> files, std::string* out,
    const DescriptorSetOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(*out, internal::Serialize(files, options));
  return absl::OkStatus();
}

}  // namespace dynpb
