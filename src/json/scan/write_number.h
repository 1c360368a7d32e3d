// Writes numbers. Each function may touch `kMaxNumberSize` bytes at `out`.

#ifndef DYNPB_SRC_JSON_SCAN_WRITE_NUMBER_H_
#define DYNPB_SRC_JSON_SCAN_WRITE_NUMBER_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "absl/numeric/bits.h"
#include "src/wire/varint.h"

namespace dynpb::internal::json {

inline constexpr size_t kMaxNumberSize = 32;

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

// Writes a `value` below `kEightDigits`. Lengths vary without a pattern in real
// data, so there is no branch on them.
inline char* WriteShortInteger(uint32_t value, char* out) {
  const uint64_t digits = SpreadDigits(value);
  const int zeros = absl::countr_zero(digits | uint64_t{1} << 56) / 8;
  Store(out, (digits | kZeroCharacters) >> zeros * 8);
  return out + 8 - zeros;
}

char* WriteLongInteger(uint64_t value, char* out);

template <typename T>
char* WriteInteger(T value, char* out) {
  auto magnitude = static_cast<uint64_t>(value);
  if constexpr (std::is_signed_v<T>) {
    *out = '-';
    out += value < 0;
    if (value < 0) magnitude = 0 - magnitude;
  }
  return magnitude < kEightDigits
             ? WriteShortInteger(static_cast<uint32_t>(magnitude), out)
             : WriteLongInteger(magnitude, out);
}

// Writes the fewest digits that read back as `value`, laid out as JavaScript
// does, or one of "NaN", "Infinity" and "-Infinity" with its quotes.
char* WriteFloat(float value, char* out);
char* WriteFloat(double value, char* out);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_WRITE_NUMBER_H_
