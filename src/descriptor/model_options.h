// Visits all the options in a file model.

#ifndef DYNPB_SRC_DESCRIPTOR_MODEL_OPTIONS_H_
#define DYNPB_SRC_DESCRIPTOR_MODEL_OPTIONS_H_

#include <string_view>

#include "absl/functional/function_ref.h"
#include "src/descriptor/file_model.h"

namespace dynpb::internal {

// `name` is that of the declaration, and empty for the file itself.
using OptionsVisitor = absl::FunctionRef<void(
    Target target, std::string_view name, OptionsModel* options)>;

void ForEachOptions(FileModel* file, OptionsVisitor visit);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_MODEL_OPTIONS_H_
