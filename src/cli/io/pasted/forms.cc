#include "src/cli/io/pasted/forms.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "src/base/status.h"
#include "src/cli/io/armor.h"
#include "src/descriptor_set/contents.h"

namespace dynpb::internal {

const PastedForm* FindPastedForm(std::string_view text) {
  if (HasControlCharacter(text)) return nullptr;
  // A form that can hold any text comes before those that it could hold.
  for (const PastedForm* form :
       {&kHexDump, &kStringLiteral, &kNodeBuffer, &kJavaAddress, &kBareEscapes,
        &kByteList, &kBareDecimals, &kShortHex}) {
    if (form->claims(text)) return form;
  }
  return nullptr;
}

absl::StatusOr<std::string> ReadPasted(std::string_view text,
                                       const Limits& limits) {
  const PastedForm* form = FindPastedForm(text);
  return form == nullptr ? ReadPlainHex(text) : form->read(text, limits);
}

bool IsHexWord(std::string_view word) {
  return !word.empty() &&
         std::all_of(word.begin(), word.end(), absl::ascii_isxdigit);
}

bool IsPlainHex(std::string_view text) { return ReadPlainHex(text).ok(); }

absl::StatusOr<std::string> ReadPlainHex(std::string_view text) {
  ArmorDecoder decoder(Format::kHex);
  DYNPB_ASSIGN_OR_RETURN(const std::string_view bytes,
                         decoder.Decode(text, /*last=*/true));
  return std::string(bytes);
}

}  // namespace dynpb::internal
