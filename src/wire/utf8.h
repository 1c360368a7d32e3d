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

inline constexpr size_t kAsciiBlock = 32;

// The same without a branch, for a text of at most `kAsciiBlock` bytes, in a
// buffer whose last so many start at `last_block`.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool IsAsciiInBlock(
    std::string_view text, [[maybe_unused]] const char* last_block) {
#ifdef DYNPB_X86_64
  const char* block = text.data() < last_block ? text.data() : last_block;
  const auto high_bits = [](const char* at) {
    return static_cast<uint32_t>(_mm_movemask_epi8(
        _mm_loadu_si128(reinterpret_cast<const __m128i*>(at))));
  };
  const uint64_t stops =
      uint64_t{high_bits(block) | high_bits(block + 16) << 16} >>
      (text.data() - block);
  return text.size() <=
         static_cast<unsigned>(__builtin_ctzll(stops | uint64_t{1} << 32));
#else
  return IsAscii(text);
#endif
}

// `IsValidUtf8`, but short ASCII is recognized without a loop or a call.
inline bool IsValidUtf8Within(std::string_view text, const char* readable_end) {
  return (text.size() <= kAsciiBlock &&
          static_cast<size_t>(readable_end - text.data()) >= kAsciiBlock &&
          IsAsciiInBlock(text, text.data())) ||
         IsValidUtf8(text, readable_end, BestCpuLevel());
}

// The length of the longest prefix of `text` that is valid.
size_t ValidUtf8Prefix(std::string_view text);

// The length of the character that `text` starts with, or 0 if it is invalid.
size_t Utf8CharacterSize(std::string_view text);

// Appends the encoding of `code_point`, which is at most U+10FFFF.
void AppendUtf8(char32_t code_point, std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_UTF8_H_
