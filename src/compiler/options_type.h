// The message types that hold options.

#ifndef DYNPB_SRC_COMPILER_OPTIONS_TYPE_H_
#define DYNPB_SRC_COMPILER_OPTIONS_TYPE_H_

#include <string_view>

#include "dynpb/descriptor.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

inline constexpr std::string_view kDescriptorFile =
    "google/protobuf/descriptor.proto";

// The type of the options of a `target`, such as `google.protobuf.FileOptions`,
// from the built-in file. It is loaded on first use and never freed.
const MessageDescriptor& BuiltinOptionsType(Target target);

// The same type in `pool` if it has one, and else the built-in one.
const MessageDescriptor& OptionsType(const DescriptorPool& pool, Target target);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_OPTIONS_TYPE_H_
