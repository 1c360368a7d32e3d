// UTF-8 validation: no over-long forms, no surrogates, nothing past U+10FFFF.

#ifndef DYNPB_SRC_WIRE_UTF8_H_
#define DYNPB_SRC_WIRE_UTF8_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "src/wire/cpu.h"

namespace dynpb::internal {

bool IsValidUtf8(std::string_view text, CpuLevel level = BestCpuLevel());

// The length of the longest prefix of `text` that is valid.
size_t ValidUtf8Prefix(std::string_view text);

// The length of the character that `text` starts with, or 0 if it is invalid.
size_t Utf8CharacterSize(std::string_view text);

// Appends the encoding of `code_point`, which is at most U+10FFFF.
void AppendUtf8(char32_t code_point, std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_UTF8_H_
