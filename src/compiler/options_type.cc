#include "src/compiler/options_type.h"

#include <array>
#include <cstddef>
#include <memory>

#include "src/compiler/builtin_files.h"
#include "src/compiler/option_interpreter.h"
#include "src/compiler/parse/parser.h"
#include "src/descriptor/option_bytes.h"
#include "src/linker/linker.h"

namespace dynpb::internal {
namespace {

class BuiltinTypes {
 public:
  // The file's own options are of the types that it defines. None of them bears
  // on those types, so all can wait for the round after linking.
  BuiltinTypes() {
    const SourceText source{kDescriptorFile, *FindBuiltinFile(kDescriptorFile)};
    const Limits limits;
    Diagnostics diagnostics(limits);
    diagnostics.AddInput(source.text.size(), 0);
    diagnostics.Enter(source);
    Storage scratch;
    Linker linker(&diagnostics);
    const LinkResult linked =
        linker.Link(*ParseSource(source, &scratch, &diagnostics), {},
                    /*is_named=*/false);
    OptionInterpreter(limits, &linker, &diagnostics)
        .InterpretPending(linked, /*is_named=*/false);
    pool_ = linker.pool();
    for (size_t i = 1; i < types_.size(); ++i) {
      types_[i] = pool_->FindMessage(
          TraitsOfTarget(static_cast<Target>(i)).options_type);
    }
  }

  const MessageDescriptor& Of(Target target) const {
    return *types_[static_cast<size_t>(target)];
  }

 private:
  std::shared_ptr<const DescriptorPool> pool_;
  std::array<const MessageDescriptor*, static_cast<size_t>(Target::kMethod) + 1>
      types_{};
};

}  // namespace

const MessageDescriptor& BuiltinOptionsType(Target target) {
  static const auto* const types = new BuiltinTypes();
  return types->Of(target);
}

const MessageDescriptor& OptionsType(const DescriptorPool& pool,
                                     Target target) {
  const MessageDescriptor* own =
      pool.FindMessage(TraitsOfTarget(target).options_type);
  return own != nullptr ? *own : BuiltinOptionsType(target);
}

}  // namespace dynpb::internal
