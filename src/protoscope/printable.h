// Which characters of a stranger's text are safe to show on a terminal.

#ifndef DYNPB_SRC_PROTOSCOPE_PRINTABLE_H_
#define DYNPB_SRC_PROTOSCOPE_PRINTABLE_H_

#include <cstddef>
#include <string_view>

namespace dynpb::internal {

// The length of the character that `text` starts with, or 0 if that is invalid
// UTF-8, a control character (tab and line feed too), or one that breaks or
// reorders a line. `text` is not empty.
size_t PrintableCharacterSize(std::string_view text);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_PRINTABLE_H_
