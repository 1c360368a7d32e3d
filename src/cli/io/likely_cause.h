// Says what an input seems to be, when it isn't what the flags said.

#ifndef DYNPB_SRC_CLI_IO_LIKELY_CAUSE_H_
#define DYNPB_SRC_CLI_IO_LIKELY_CAUSE_H_

#include <string>
#include <string_view>

#include "src/cli/io/format.h"

namespace dynpb::internal {

// Advice on reading `bytes`, which made no sense as `taken_as`, or nothing. Any
// armor is already off, and any text is decoded.
std::string LikelyCause(std::string_view bytes, const Encoding& taken_as);

// The same only for `text` that seems to be in a legacy code page.
std::string CodePageCause(std::string_view text);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_LIKELY_CAUSE_H_
