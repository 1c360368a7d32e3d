// Floating-point numbers as protoc spells them, in defaults and in text.

#ifndef DYNPB_SRC_DESCRIPTOR_REAL_TEXT_H_
#define DYNPB_SRC_DESCRIPTOR_REAL_TEXT_H_

#include <charconv>
#include <cmath>
#include <iterator>
#include <limits>
#include <string>
#include <system_error>
#include <type_traits>

#include "absl/strings/charconv.h"

namespace dynpb::internal {

// The digits are not the shortest: as many as the type always keeps, or, if
// those read back as another value, as many as it ever needs.
template <typename Real>
std::string RealText(Real value) {
  if (std::isnan(value)) return "nan";
  char text[32];
  const auto print = [&](int digits) {
    return std::to_chars(text, std::end(text), value,
                         std::chars_format::general, digits)
        .ptr;
  };
  char* const end = print(std::numeric_limits<Real>::digits10);
  Real read_back = 0;
  const bool exact = absl::from_chars(text, end, read_back).ec == std::errc() &&
                     read_back == value;
  // protoc reads a float back with `strtof`, which calls a subnormal an error.
  const bool tiny_float =
      std::is_same_v<Real, float> && std::fpclassify(value) == FP_SUBNORMAL;
  if (exact && !tiny_float) return {text, end};
  return {text, print(std::numeric_limits<Real>::max_digits10)};
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_REAL_TEXT_H_
