// Options as protoc writes them to a descriptor set.

#ifndef DYNPB_SRC_COMPILER_OPTION_OUTPUT_H_
#define DYNPB_SRC_COMPILER_OPTION_OUTPUT_H_

#include <optional>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "src/compiler/option_traits.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

class OptionOutput {
 public:
  OptionOutput(const DescriptorPool& pool, const Limits& limits)
      : pool_(pool), limits_(limits) {}

  // The options merged, in order of number and without those that have source
  // retention, or nothing if that leaves none. Options that don't parse stay as
  // they are. The result lives until the next call.
  std::optional<std::string_view> Rewrite(Target target,
                                          std::string_view options);

 private:
  void Strip(const MessageDescriptor& type, std::string_view bytes,
             std::string* out);

  const DescriptorPool& pool_;
  const Limits& limits_;
  OptionTraitsCache traits_;
  std::string result_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_OPTION_OUTPUT_H_
