#include "src/protoscope/printable.h"

#include "absl/strings/ascii.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {

size_t PrintableCharacterSize(std::string_view text) {
  if (absl::ascii_isascii(text[0])) return absl::ascii_isprint(text[0]) ? 1 : 0;
  // UTF-8 sorts as its code points do.
  const std::string_view c = text.substr(0, Utf8CharacterSize(text));
  const bool harmful =
      c < "\xc2\xa0" ||                              // C1
      (c > "\xe2\x80\xa7" && c < "\xe2\x80\xaf") ||  // U+2028-E
      (c > "\xe2\x81\xa5" && c < "\xe2\x81\xaa");    // U+2066-9
  return harmful ? 0 : c.size();
}

}  // namespace dynpb::internal
