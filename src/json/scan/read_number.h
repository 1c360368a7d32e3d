// Reads numbers in JSON's syntax, exactly, in time linear in their length.

#ifndef DYNPB_SRC_JSON_SCAN_READ_NUMBER_H_
#define DYNPB_SRC_JSON_SCAN_READ_NUMBER_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <type_traits>

#include "src/wire/varint.h"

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

// Reads 1 to 8 digits from the 8 bytes at `text`, without a branch on `count`.
inline bool ReadDigitWord(const char* text, size_t count, uint64_t* out) {
  uint64_t word = (Load<uint64_t>(text) ^ 0x3030303030303030)
                  << (64 - 8 * count);
  if (((word + 0x7676767676767676) | word) & 0x8080808080808080) return false;
  // Three rounds each join every pair of neighbours at once.
  word = (word * (10 * 0x100 + 1) >> 8) & 0x00ff00ff00ff00ff;
  word = (word * (100 * 0x10000 + 1) >> 16) & 0x0000ffff0000ffff;
  *out = word * (10'000 * 0x100000000 + 1) >> 32;
  return true;
}

// The usual case of `ParseInteger`: a sign and up to 20 digits. Returns false
// for any other. It may read 8 bytes past the end of `text`.
inline bool ReadPlainInteger(std::string_view text, Integer* out) {
  const char* digits = text.data();
  out->negative = *digits == '-';
  digits += out->negative;
  const size_t count = text.size() - out->negative;
  if (count - 1 >= 20 || ((*digits == '0') & (count > 1))) return false;
  if (count <= 8) return ReadDigitWord(digits, count, &out->magnitude);
  size_t done = (count - 1) % 8 + 1;
  if (!ReadDigitWord(digits, done, &out->magnitude)) return false;
  for (uint64_t word = 0; done < count; done += 8) {
    if (!ReadDigitWord(digits + done, 8, &word) ||
        __builtin_mul_overflow(out->magnitude, 100'000'000, &out->magnitude) ||
        __builtin_add_overflow(out->magnitude, word, &out->magnitude)) {
      return false;
    }
  }
  return true;
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_READ_NUMBER_H_
