// The ways in which tools and languages print bytes, beyond plain hex.

#ifndef DYNPB_SRC_CLI_IO_PASTED_FORMS_H_
#define DYNPB_SRC_CLI_IO_PASTED_FORMS_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/limits.h"

namespace dynpb::internal {

struct PastedForm {
  std::string_view name;  // As in "the input is ...".
  // Whether `text` is meant as this form, valid or not. The start of a long
  // text is enough.
  bool (*claims)(std::string_view text);
  absl::StatusOr<std::string> (*read)(std::string_view text,
                                      const Limits& limits);
};

extern const PastedForm kHexDump;        // 00000000: 0896 01  ...
extern const PastedForm kNodeBuffer;     // <Buffer 08 96 01>
extern const PastedForm kStringLiteral;  // b'\x08\x96\x01'
extern const PastedForm kJavaAddress;    // [B@1b6d3586, which is refused
extern const PastedForm kByteList;       // []byte{0x8, 0x96}, [8, -106]
extern const PastedForm kBareDecimals;   // 8, -106, 1
extern const PastedForm kBareEscapes;    // \x12\x03Ada
extern const PastedForm kShortHex;       // 8 96 1

// The first form that claims `text`, or null for plain hex.
const PastedForm* FindPastedForm(std::string_view text);

// The bytes that `text` shows, in one of the forms or as plain hex.
absl::StatusOr<std::string> ReadPasted(std::string_view text,
                                       const Limits& limits);

// For the forms' own use.
bool IsHexWord(std::string_view word);
bool IsPlainHex(std::string_view text);
absl::StatusOr<std::string> ReadPlainHex(std::string_view text);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_PASTED_FORMS_H_
