// Reads numbers in JSON's syntax, exactly, in time linear in their length.

#ifndef DYNPB_SRC_JSON_SCAN_READ_NUMBER_H_
#define DYNPB_SRC_JSON_SCAN_READ_NUMBER_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <type_traits>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/unaligned.h"

namespace dynpb::internal::json {

enum class NumberFault : uint8_t { kNone, kMalformed, kFraction, kOutOfRange };

struct Integer {
  // Returns false if the value is outside the range of `T`.
  template <typename T>
  bool To(T* out) const {
    const uint64_t most = std::numeric_limits<T>::max();
    const uint64_t most_negative = std::is_signed_v<T> ? most + 1 : 0;
    *out = static_cast<T>(negative ? 0 - magnitude : magnitude);
    return magnitude <= (negative ? most_negative : most);
  }

  uint64_t magnitude = 0;
  bool negative = false;
};

bool IsNumber(std::string_view text);

// Takes any spelling of a whole number, such as 1.50e3.
NumberFault ParseInteger(std::string_view text, Integer* out);

// Rounds to the nearest value. A number that is too small becomes zero.
NumberFault ParseFloat(std::string_view text, float* out);
NumberFault ParseFloat(std::string_view text, double* out);

// For the text of a string.
template <typename T>
bool ReadNonFinite(std::string_view text, T* out) {
  using Limits = std::numeric_limits<T>;
  if (text == "NaN") {
    *out = Limits::quiet_NaN();
  } else if (text == "Infinity" || text == "-Infinity") {
    *out = text[0] == '-' ? -Limits::infinity() : Limits::infinity();
  } else {
    return false;
  }
  return true;
}

// Takes the digits among the 8 bytes at `p`, up to the first other character,
// without a branch on their count.
struct DigitWord {
  explicit DigitWord(const char* p) {
    uint64_t word = Load<uint64_t>(p) ^ 0x3030303030303030;
    const uint64_t others =
        ((word + 0x7676767676767676) | word) & 0x8080808080808080;
    count = others == 0 ? 8 : static_cast<size_t>(__builtin_ctzll(others)) / 8;
    word = word << (32 - 4 * count) << (32 - 4 * count);
    // Three rounds each join every pair of neighbours at once.
    word = (word * (10 * 0x100 + 1) >> 8) & 0x00ff00ff00ff00ff;
    word = (word * (100 * 0x10000 + 1) >> 16) & 0x0000ffff0000ffff;
    value = word * (10'000 * 0x100000000 + 1) >> 32;
  }

  // Returns false if that overflows.
  bool AppendTo(uint64_t& number) const {
    static constexpr uint32_t kPowers[] = {
        1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
    return !__builtin_mul_overflow(number, kPowers[count], &number) &&
           !__builtin_add_overflow(number, value, &number);
  }

  size_t count;
  uint64_t value;
};

// The usual case of `ParseInteger`, at `p` in padded text: a sign and digits,
// in quotes or not. Returns their end, or null for any other case.
template <typename T>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline const char* ScanInteger(const char* p,
                                                            T* out) {
  const bool quoted = *p == '"';
  if (quoted) ++p;
  Integer integer;
  if constexpr (std::is_signed_v<T>) {
    integer.negative = *p == '-';
    p += integer.negative;
  }
  DigitWord word(p);
  if (ABSL_PREDICT_FALSE((word.count == 0) | ((*p == '0') & (word.count > 1))))
    return nullptr;
  integer.magnitude = word.value;
  for (p += word.count; word.count == 8; p += word.count) {
    word = DigitWord(p);
    if (!word.AppendTo(integer.magnitude)) return nullptr;
  }
  if (ABSL_PREDICT_FALSE(!integer.To(out))) return nullptr;
  if (quoted) return *p == '"' ? p + 1 : nullptr;
  return *p == '.' || (*p | 0x20) == 'e' ? nullptr : p;
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_READ_NUMBER_H_
