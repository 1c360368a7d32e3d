#include "src/json/scan/read_number.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iterator>
#include <optional>
#include <string>
#include <system_error>

#include "absl/strings/charconv.h"
#include "src/base/absl_view.h"

namespace dynpb::internal::json {
namespace {

// A number's parts. Its value is all its digits times 10^`scale`.
struct Decimal {
  size_t size() const { return whole.size() + fraction.size(); }
  char digit(size_t i) const {
    return i < whole.size() ? whole[i] : fraction[i - whole.size()];
  }

  bool negative = false;
  std::string_view whole;
  std::string_view fraction;
  uint64_t digits = 0;  // Wraps if there are more than 19.
  int64_t scale = 0;
};

inline bool TakeIf(char wanted, std::string_view& text) {
  if (text.empty() || text[0] != wanted) return false;
  text.remove_prefix(1);
  return true;
}

// Also appends the digits to `value`.
inline std::string_view TakeDigits(std::string_view& text, uint64_t& value) {
  size_t size = 0;
  while (size + 8 <= text.size()) {
    const DigitWord word(&text[size]);
    if (word.count < 8) break;
    value = value * 100'000'000 + word.value;
    size += 8;
  }
  for (; size < text.size() && text[size] >= '0' && text[size] <= '9'; ++size) {
    value = value * 10 + static_cast<uint64_t>(text[size] - '0');
  }
  const std::string_view digits(text.data(), size);
  text.remove_prefix(size);
  return digits;
}

// `text` is what follows the "e".
std::optional<int64_t> ReadExponent(std::string_view text) {
  // Beyond this no input has enough digits to bring a value back into range.
  constexpr int64_t kHuge = int64_t{1} << 40;
  const bool negative = TakeIf('-', text);
  if (!negative) TakeIf('+', text);
  if (text.empty()) return {};
  int64_t exponent = 0;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return {};
    exponent = std::min(exponent * 10 + (digit - '0'), kHuge);
  }
  return negative ? -exponent : exponent;
}

inline bool Split(std::string_view text, Decimal* out) {
  out->negative = TakeIf('-', text);
  out->whole = TakeDigits(text, out->digits);
  if (out->whole.empty() || (out->whole[0] == '0' && out->whole.size() > 1)) {
    return false;
  }
  if (TakeIf('.', text)) {
    out->fraction = TakeDigits(text, out->digits);
    if (out->fraction.empty()) return false;
    out->scale = -static_cast<int64_t>(out->fraction.size());
  }
  if (text.empty()) return true;
  if (!TakeIf('e', text) && !TakeIf('E', text)) return false;
  const std::optional<int64_t> exponent = ReadExponent(text);
  out->scale += exponent.value_or(0);
  return exponent.has_value();
}

// Where the digits and the power of ten are both exact as doubles, a single
// operation on them rounds correctly.
template <typename T>
bool ReadInOneStep(const Decimal& number, T* out) {
  static constexpr double kPowers[] = {
      1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
      1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const auto places = static_cast<size_t>(std::abs(number.scale));
  if (number.size() > 19 || number.digits >> 53 != 0 ||
      places >= std::size(kPowers)) {
    return false;
  }
  auto value = static_cast<double>(static_cast<int64_t>(number.digits));
  value = number.scale < 0 ? value / kPowers[places] : value * kPowers[places];
  // Rounding again goes wrong only from halfway between two floats.
  constexpr uint64_t kHalfway = uint64_t{1} << 28;
  if (std::is_same_v<T, float> &&
      Load<uint64_t>(&value) % (2 * kHalfway) == kHalfway) {
    return false;
  }
  *out = static_cast<T>(number.negative ? -value : value);
  return true;
}

// A text of bounded length that rounds as `number` does. Abseil refuses some
// very long ones.
std::string Shortened(const Decimal& number) {
  // No point halfway between two doubles has as many significant digits.
  constexpr size_t kDecisive = 800;
  size_t i = 0;
  while (i < number.size() && number.digit(i) == '0') ++i;
  const int64_t exponent = std::clamp<int64_t>(
      number.scale + static_cast<int64_t>(number.size() - i), -999, 999);
  std::string text = number.negative ? "-0." : "0.";
  for (; i < number.size() && text.size() <= kDecisive; ++i) {
    if (text.size() < kDecisive || number.digit(i) != '0') {
      text += number.digit(i);
    }
  }
  return Cat(text, "0e", exponent);
}

template <typename T>
NumberFault ReadWithAbseil(std::string_view text, T* out) {
  const std::errc error =
      absl::from_chars(text.data(), text.data() + text.size(), *out).ec;
  // An underflow is reported too, and leaves a zero.
  const bool overflow = error != std::errc() && std::abs(*out) > 1;
  return overflow ? NumberFault::kOutOfRange : NumberFault::kNone;
}

template <typename T>
NumberFault ReadFloating(std::string_view text, T* out) {
  Decimal number;
  if (!Split(text, &number)) return NumberFault::kMalformed;
  if (ReadInOneStep(number, out)) return NumberFault::kNone;
  constexpr int kOrdinary = 400;
  if (text.size() > kOrdinary || std::abs(number.scale) > kOrdinary) {
    return ReadWithAbseil(Shortened(number), out);
  }
  return ReadWithAbseil(text, out);
}

bool AppendDigit(char digit, uint64_t& value) {
  return !__builtin_mul_overflow(value, 10, &value) &&
         !__builtin_add_overflow(value, digit - '0', &value);
}

}  // namespace

bool IsNumber(std::string_view text) {
  Decimal number;
  return Split(text, &number);
}

NumberFault ParseInteger(std::string_view text, Integer* out) {
  Decimal number;
  if (!Split(text, &number)) return NumberFault::kMalformed;
  *out = {0, number.negative};
  const auto size = static_cast<int64_t>(number.size());
  const int64_t point = size + number.scale;
  for (int64_t i = 0; i < size; ++i) {
    const char digit = number.digit(static_cast<size_t>(i));
    if (i >= point) {
      if (digit != '0') return NumberFault::kFraction;
    } else if (!AppendDigit(digit, out->magnitude)) {
      return NumberFault::kOutOfRange;
    }
  }
  // This overflows within 20 rounds, however large the exponent is.
  for (int64_t i = size; i < point && out->magnitude != 0; ++i) {
    if (!AppendDigit('0', out->magnitude)) return NumberFault::kOutOfRange;
  }
  return NumberFault::kNone;
}

NumberFault ParseFloat(std::string_view text, float* out) {
  return ReadFloating(text, out);
}
NumberFault ParseFloat(std::string_view text, double* out) {
  return ReadFloating(text, out);
}

}  // namespace dynpb::internal::json
