// Suggests what a name that resolves to nothing was meant to be.

#ifndef DYNPB_SRC_LINKER_NAME_HINT_H_
#define DYNPB_SRC_LINKER_NAME_HINT_H_

#include <string>
#include <string_view>

#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/linker/symbols.h"

namespace dynpb::internal {

// `; did you mean "Customer"?` for the closest of the types or extensions in
// `files`, or nothing.
std::string NameHint(std::string_view name, Wanted wanted,
                     absl::Span<const FileDescriptor* const> files);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_NAME_HINT_H_
