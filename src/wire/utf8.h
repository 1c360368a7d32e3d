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

inline constexpr size_t kAsciiBlock = 32;

// Whether `text` is ASCII, with no call. It lies in a buffer whose last
// `kAsciiBlock` bytes start at `last_block`.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool IsAsciiWithin(
    std::string_view text, [[maybe_unused]] const char* last_block) {
  const char* p = text.data();
#ifdef DYNPB_X86_64
  const auto load = [](const char* at) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
  };
  if (ABSL_PREDICT_TRUE(text.size() <= kAsciiBlock)) {
    const char* block = p < last_block ? p : last_block;
    const auto low = static_cast<uint32_t>(_mm_movemask_epi8(load(block)));
    const auto high =
        static_cast<uint32_t>(_mm_movemask_epi8(load(block + 16)));
    const uint64_t stops = uint64_t{low | high << 16} >> (p - block);
    return text.size() <=
           static_cast<unsigned>(__builtin_ctzll(stops | uint64_t{1} << 32));
  }
  const char* last = p + text.size() - kAsciiBlock;
  __m128i bits = load(last) | load(last + 16);
  do {
    bits |= load(p) | load(p + 16);
    p += kAsciiBlock;
  } while (p < last);
  return _mm_movemask_epi8(bits) == 0;
#else
  const char* end = p + text.size();
  uint64_t bits = 0;
  for (; end - p >= 8; p += 8) bits |= Load<uint64_t>(p);
  for (; p != end; ++p) bits |= static_cast<uint8_t>(*p);
  return (bits & 0x8080808080808080) == 0;
#endif
}

// The length of the longest prefix of `text` that is valid.
size_t ValidUtf8Prefix(std::string_view text);

// The length of the character that `text` starts with, or 0 if it is invalid.
size_t Utf8CharacterSize(std::string_view text);

// Appends the encoding of `code_point`, which is at most U+10FFFF.
void AppendUtf8(char32_t code_point, std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_UTF8_H_
