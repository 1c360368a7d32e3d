// UTF-8 validation: no over-long forms, no surrogates, nothing past U+10FFFF.

#ifndef DYNPB_SRC_WIRE_UTF8_H_
#define DYNPB_SRC_WIRE_UTF8_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "src/base/cpu.h"

#ifdef DYNPB_X86_64
#include <emmintrin.h>
#endif

namespace dynpb::internal {

// `text` is in a buffer that may be read up to `readable_end`.
bool IsValidUtf8(std::string_view text, const char* readable_end,
                 CpuLevel level);

inline bool IsValidUtf8(std::string_view text) {
  return IsValidUtf8(text, text.data() + text.size(), BestCpuLevel());
}

// The same, but short ASCII is recognized without a loop or a call.
inline bool IsValidUtf8Within(std::string_view text, const char* readable_end) {
#ifdef DYNPB_X86_64
  if (readable_end - text.data() >= 32) {
    const auto* lanes = reinterpret_cast<const __m128i*>(text.data());
    const auto high_bits = [](const __m128i* at) -> uint64_t {
      return static_cast<uint32_t>(_mm_movemask_epi8(_mm_loadu_si128(at)));
    };
    const uint64_t stops =
        high_bits(lanes) | high_bits(lanes + 1) << 16 | uint64_t{1} << 32;
    if (text.size() <= static_cast<size_t>(__builtin_ctzll(stops))) return true;
  }
#endif
  return IsValidUtf8(text, readable_end, BestCpuLevel());
}

// The length of the longest prefix of `text` that is valid.
size_t ValidUtf8Prefix(std::string_view text);

// The length of the character that `text` starts with, or 0 if it is invalid.
size_t Utf8CharacterSize(std::string_view text);

// Appends the encoding of `code_point`, which is at most U+10FFFF.
void AppendUtf8(char32_t code_point, std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_UTF8_H_
