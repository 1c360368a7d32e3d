// Text files as people save them.

#ifndef DYNPB_SRC_TEXT_TEXT_FILE_H_
#define DYNPB_SRC_TEXT_TEXT_FILE_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace dynpb::internal {

// Returns the text in the file `bytes`, without a byte order mark. UTF-16 and
// UTF-32 become UTF-8 in `*storage`. They are known by their mark, or else by
// the null bytes of a first character that is ASCII. Any other file is passed
// through unchecked, so that comments may be in a legacy code page.
absl::StatusOr<std::string_view> DecodeTextFile(std::string_view bytes,
                                                std::string* storage);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_TEXT_FILE_H_
