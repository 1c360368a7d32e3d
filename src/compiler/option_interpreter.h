// Gives option statements their meaning, in two rounds.
//
// Standard options steer the linker, so they are serialized before it runs,
// against the built-in `descriptor.proto`. Custom ones name extensions, and so
// wait until all files are linked.

#ifndef DYNPB_SRC_COMPILER_OPTION_INTERPRETER_H_
#define DYNPB_SRC_COMPILER_OPTION_INTERPRETER_H_

#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "src/compiler/option_encoder.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/file_model.h"
#include "src/descriptor/storage.h"
#include "src/linker/linker.h"

namespace dynpb::internal {

class OptionInterpreter {
 public:
  OptionInterpreter(const Limits& limits, Linker* linker,
                    Diagnostics* diagnostics)
      : linker_(*linker),
        diagnostics_(*diagnostics),
        encoder_(limits, diagnostics) {}

  // Moves the standard options of `file` from its statements to its bytes.
  void InterpretStandard(FileModel* file, bool is_named, Storage* scratch);

  // Adds what was left to the options of the file's descriptors.
  void InterpretPending(const LinkResult& linked, bool is_named);

 private:
  void InterpretStandard(const FileModel& file, const OptionOwner& owner,
                         OptionsModel* options, Storage* scratch);
  bool IsStandard(const FileModel& file, const OptionOwner& owner,
                  const OptionStatement& statement) const;

  Linker& linker_;
  Diagnostics& diagnostics_;
  OptionEncoder encoder_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_OPTION_INTERPRETER_H_
