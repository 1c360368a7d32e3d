// Writes numbers. Each function may touch `kMaxNumberSize` bytes at `out`.

#ifndef DYNPB_SRC_JSON_SCAN_WRITE_NUMBER_H_
#define DYNPB_SRC_JSON_SCAN_WRITE_NUMBER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "absl/base/attributes.h"
#include "absl/numeric/bits.h"
#include "src/base/unaligned.h"

namespace dynpb::internal::json {

inline constexpr size_t kMaxNumberSize = 32;

inline constexpr uint32_t kFourDigits = 10'000;
inline constexpr uint32_t kEightDigits = 100'000'000;
inline constexpr uint64_t kZeroCharacters = 0x3030303030303030;

// The digits of a `value` below `kEightDigits`, one in each byte. Three rounds
// each halve every part at once, with a multiplication for the division.
inline uint64_t SpreadDigits(uint32_t value) {
  const uint64_t fours = value / 10'000 | uint64_t{value % 10'000} << 32;
  const uint64_t hundreds = (fours * 10'486 >> 20) & 0x0000007f0000007f;
  const uint64_t twos = (fours << 16) - hundreds * (100 * 0x10000 - 1);
  const uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
  return (twos << 8) - tens * (10 * 0x100 - 1);
}

// The characters of a `value` below 100.
inline uint16_t TwoDigits(uint32_t value) {
  static constexpr std::array<uint16_t, 100> kPairs = [] {
    std::array<uint16_t, 100> pairs = {};
    for (size_t i = 0; i < pairs.size(); ++i) {
      pairs[i] = static_cast<uint16_t>(('0' + i / 10) | ('0' + i % 10) << 8);
    }
    return pairs;
  }();
  return kPairs[value];
}

// Each writes a value of up to so many digits. Lengths vary without a pattern
// in real data, so there is no branch on them.
inline char* WriteUpToFourDigits(uint32_t value, char* out) {
  const uint32_t hundreds = value * 5243 >> 19;
  const uint32_t text =
      TwoDigits(hundreds) | uint32_t{TwoDigits(value - hundreds * 100)} << 16;
  const auto zero_bits =
      static_cast<uint32_t>(__builtin_ctz((text & 0x0f0f0f) | 1 << 24)) & 24;
  Store(out, text >> zero_bits);
  return out + (4 - zero_bits / 8);
}
inline char* WriteUpToEightDigits(uint32_t value, char* out) {
  const uint64_t digits = SpreadDigits(value);
  const int zeros = absl::countr_zero(digits | uint64_t{1} << 56) / 8;
  Store(out, (digits | kZeroCharacters) >> zeros * 8);
  return out + 8 - zeros;
}

char* WriteLongInteger(uint64_t value, char* out);

template <typename T>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* WriteInteger(T value, char* out) {
  auto magnitude = static_cast<uint64_t>(value);
  if constexpr (std::is_signed_v<T>) {
    *out = '-';
    out += value < 0;
    if (value < 0) magnitude = 0 - magnitude;
  }
  return magnitude < kFourDigits
             ? WriteUpToFourDigits(static_cast<uint32_t>(magnitude), out)
             : WriteLongInteger(magnitude, out);
}

// Writes the fewest digits that read back as `value`, laid out as JavaScript
// does, or one of "NaN", "Infinity" and "-Infinity" with its quotes.
char* WriteFloat(float value, char* out);
char* WriteFloat(double value, char* out);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_WRITE_NUMBER_H_
