#include "tests/support/random.h"

#include <string_view>

namespace dynpb::test {
namespace {

size_t RandomSize(Random& random) {
  return random.Below(random.OneIn(8) ? 300 : 12);
}

}  // namespace

uint64_t Random::Integer() {
  const size_t shift = Below(64);
  const uint64_t magnitude =
      OneIn(3) ? (uint64_t{1} << shift) + Below(3) - 1 : Bits() >> shift;
  if (OneIn(3)) return Below(3);
  return OneIn(4) ? 0 - magnitude : magnitude;
}

std::string Random::Bytes() {
  std::string bytes(RandomSize(*this), '\0');
  for (char& byte : bytes) byte = static_cast<char>(Bits());
  return bytes;
}

std::string Random::Utf8() {
  // The first and last character of each size, and some that get escaped.
  constexpr std::string_view kWide[] = {
      "\xC2\x80", "\u00E9", "\u07FF", "\u0800",     "\u2028",
      "\uD7FF",   "\uE000", "\uFFFF", "\U00010000", "\U0010FFFF"};
  const bool ascii = OneIn(2);
  std::string text;
  for (size_t left = RandomSize(*this); left > 0; --left) {
    if (!ascii && OneIn(3)) {
      text.append(Pick(kWide));
    } else {
      text.push_back(
          static_cast<char>(OneIn(4) ? Below(128) : 'a' + Below(26)));
    }
  }
  return text;
}

}  // namespace dynpb::test
