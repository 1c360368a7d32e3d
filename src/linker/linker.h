// Turns file models into the descriptors of one pool, and validates them.
//
// Custom options are left out: their values are messages, which can only be
// made once a type's extensions are all known. So the caller links every file,
// then interprets the options that were left pending, then calls `Finish`.

#ifndef DYNPB_SRC_LINKER_LINKER_H_
#define DYNPB_SRC_LINKER_LINKER_H_

#include <memory>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/linker/extension_rules.h"
#include "src/linker/redaction.h"
#include "src/linker/symbols.h"

namespace dynpb::internal {

// The statements of one declaration that are not yet part of its options.
struct PendingOptions {
  Target target;
  Scope scope;  // Where the search for an extension's name starts.
  Site site;
  absl::Span<const OptionStatement> statements;
  PoolString* options;
};

// An enum whose values may have JSON names, which are custom options.
struct PendingEnum {
  absl::Span<EnumValueDescriptor> values;
  std::vector<Site> sites;  // One for each value.
};

// A linked file, and what is left to do for it. That refers to the statements
// of the file's model and to its source.
struct LinkResult {
  const FileDescriptor* file = nullptr;  // Null after an error.
  std::vector<PendingOptions> options;
  std::vector<PendingEnum> enums;
};

class Linker {
 public:
  explicit Linker(Diagnostics* diagnostics);

  // `imports` holds the file for each of the model's imports. Only that of an
  // `import option` may be null. As in protoc, a few rules are for the files
  // that the caller named and not for those that they import.
  LinkResult Link(const FileModel& model,
                  absl::Span<const FileDescriptor* const> imports,
                  bool is_named);

  // Completes a file whose pending options have been interpreted.
  void Finish(const LinkResult& result);
  // Completes the pool, after every file.
  void FinishPool() { redaction_.MarkFields(*pool_); }

  // Holds the files that have been linked without an error.
  const std::shared_ptr<DescriptorPool>& pool() const { return pool_; }
  SymbolTable& symbols() { return symbols_; }

 private:
  Diagnostics& diagnostics_;
  std::shared_ptr<DescriptorPool> pool_;
  SymbolTable symbols_;
  ExtensionRules extension_rules_;
  Redaction redaction_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_LINKER_H_
