#include "src/json/scan/write_number.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <string_view>

#include "src/json/scan/text_buffer.h"

namespace dynpb::internal::json {
namespace {

inline char* WriteEightDigits(uint64_t value, char* out) {
  Store(out, SpreadDigits(static_cast<uint32_t>(value)) | kZeroCharacters);
  return out + 8;
}

// A positive number as `digits`, of which the first is worth 10^`exponent`.
char* LayOut(std::string_view digits, int exponent, char* out) {
  if (exponent < -6 || exponent > 20) {
    *out++ = digits[0];
    if (digits.size() > 1) out = WriteRaw(digits.substr(1), WriteRaw(".", out));
    return WriteInteger(exponent, WriteRaw(exponent < 0 ? "e" : "e+", out));
  }
  if (exponent < 0) {
    out = std::fill_n(WriteRaw("0.", out), -exponent - 1, '0');
    return WriteRaw(digits, out);
  }
  const size_t whole = static_cast<size_t>(exponent) + 1;
  out = WriteRaw(digits.substr(0, whole), out);
  if (digits.size() <= whole) {
    return std::fill_n(out, whole - digits.size(), '0');
  }
  return WriteRaw(digits.substr(whole), WriteRaw(".", out));
}

template <typename T>
char* WriteShortest(T magnitude, char* out) {
  char text[kMaxNumberSize];  // As in 1.25e+07 or 1e-300.
  const char* end = std::to_chars(text, text + sizeof(text), magnitude,
                                  std::chars_format::scientific)
                        .ptr;
  const char* e = end[-4] == 'e' ? end - 4 : end - 5;
  int exponent = 0;
  for (const char* p = e + 2; p != end; ++p) {
    exponent = exponent * 10 + (*p - '0');
  }
  char* first = text;
  if (text[1] == '.') *++first = text[0];
  return LayOut({first, static_cast<size_t>(e - first)},
                e[1] == '-' ? -exponent : exponent, out);
}

template <typename T>
char* WriteFloating(T value, char* out) {
  if (std::isnan(value)) return WriteRaw("\"NaN\"", out);
  if (std::isinf(value)) {
    return WriteRaw(value < 0 ? "\"-Infinity\"" : "\"Infinity\"", out);
  }
  if (std::signbit(value)) *out++ = '-';
  const T magnitude = std::abs(value);
  // Below this every integer is exact, so all its digits are needed.
  constexpr auto kExact =
      static_cast<T>(int64_t{1} << std::numeric_limits<T>::digits);
  if (magnitude < kExact) {
    const auto whole = static_cast<int64_t>(magnitude);
    if (static_cast<T>(whole) == magnitude) return WriteInteger(whole, out);
  }
  return WriteShortest(magnitude, out);
}

}  // namespace

char* WriteLongInteger(uint64_t value, char* out) {
  if (value < kEightDigits)
    return WriteUpToEightDigits(static_cast<uint32_t>(value), out);
  const uint64_t high = value / kEightDigits;
  if (high < kFourDigits) {
    out = WriteUpToFourDigits(static_cast<uint32_t>(high), out);
  } else if (high < kEightDigits) {
    out = WriteUpToEightDigits(static_cast<uint32_t>(high), out);
  } else {
    out = WriteUpToFourDigits(static_cast<uint32_t>(high / kEightDigits), out);
    out = WriteEightDigits(high % kEightDigits, out);
  }
  return WriteEightDigits(value - high * kEightDigits, out);
}

char* WriteFloat(float value, char* out) { return WriteFloating(value, out); }
char* WriteFloat(double value, char* out) { return WriteFloating(value, out); }

}  // namespace dynpb::internal::json
