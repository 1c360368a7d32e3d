// UTF-8 validation: no over-long forms, no surrogates, nothing past U+10FFFF.

#ifndef DYNPB_SRC_WIRE_UTF8_H_
#define DYNPB_SRC_WIRE_UTF8_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/cpu.h"
#include "src/base/unaligned.h"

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

// Makes no call. Its last loads overlap those before, so none leaves the text.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool IsAscii(std::string_view text) {
  const char* p = text.data();
  const char* end = p + text.size();
#ifdef DYNPB_X86_64
  if (text.size() >= 32) {
    const auto load = [](const char* at) {
      return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    };
    __m128i lanes = load(end - 32) | load(end - 16);
    for (; p < end - 32; p += 32) lanes |= load(p) | load(p + 16);
    return _mm_movemask_epi8(lanes) == 0;
  }
#endif
  uint64_t bits = 0;
  if (text.size() >= 8) {
    bits = Load<uint64_t>(end - 8);
    for (; p < end - 8; p += 8) bits |= Load<uint64_t>(p);
  } else if (text.size() >= 4) {
    bits = Load<uint32_t>(p) | Load<uint32_t>(end - 4);
  } else if (!text.empty()) {
    bits = static_cast<uint8_t>(p[0] | p[text.size() / 2] | end[-1]);
  }
  return (bits & 0x8080808080808080) == 0;
}

// The first byte of [p, end) that is not ASCII, or `end`. Makes no call. The
// buffer may be read from `readable_start` on.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline const char* SkipAscii(
    const char* p, const char* end,
    [[maybe_unused]] const char* readable_start) {
#ifdef DYNPB_X86_64
  const auto high_bits = [](const char* at) {
    const auto* lanes = reinterpret_cast<const __m128i*>(at);
    return static_cast<uint32_t>(_mm_movemask_epi8(_mm_loadu_si128(lanes))) |
           static_cast<uint32_t>(_mm_movemask_epi8(_mm_loadu_si128(lanes + 1)))
               << 16;
  };
  if (ABSL_PREDICT_TRUE(end - readable_start >= 32)) {
    const char* last = end - 32;
    for (; p < last; p += 32) {
      if (const uint32_t bits = high_bits(p)) return p + __builtin_ctz(bits);
    }
    return p +
           __builtin_ctzll((uint64_t{1} << 32 | high_bits(last)) >> (p - last));
  }
#endif
  while (end - p >= 8 && (Load<uint64_t>(p) & 0x8080808080808080) == 0) p += 8;
  while (p != end && static_cast<int8_t>(*p) >= 0) ++p;
  return p;
}

// The length of the longest prefix of `text` that is valid.
size_t ValidUtf8Prefix(std::string_view text);

// The length of the character that `text` starts with, or 0 if it is invalid.
size_t Utf8CharacterSize(std::string_view text);

// Appends the encoding of `code_point`, which is at most U+10FFFF.
void AppendUtf8(char32_t code_point, std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_UTF8_H_
