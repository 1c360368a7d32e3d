#include "src/text/writer.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <system_error>
#include <type_traits>

#include "absl/strings/charconv.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

bool IsPlainAscii(char c) {
  return c >= ' ' && c <= '~' && c != '"' && c != '\'' && c != '\\';
}

// How many bytes at the start of `bytes` stand for themselves.
size_t PlainPrefix(std::string_view bytes, Escaping escaping) {
  size_t plain = 0;
  while (true) {
    while (plain < bytes.size() && IsPlainAscii(bytes[plain])) ++plain;
    if (plain == bytes.size() || escaping == Escaping::kAscii) return plain;
    const std::string_view rest = bytes.substr(plain);
    const size_t size = Utf8CharacterSize(rest);
    // Terminals obey the control characters U+0080 to U+009F too.
    if (size < 2 || rest.substr(0, 2) < "\xC2\xA0") return plain;
    plain += size;
  }
}

}  // namespace

// protoc's digits are not the shortest: as many as the type always keeps, or,
// if those read back as another value, as many as it ever needs.
template <typename Real>
void TextWriter::Digits(Real value) {
  if (std::isnan(value)) return Word("nan");
  char digits[32];
  const auto print = [&](int precision) {
    return std::to_chars(digits, std::end(digits), value,
                         std::chars_format::general, precision)
        .ptr;
  };
  char* end = print(std::numeric_limits<Real>::digits10);
  Real read_back = 0;
  const bool in_range =
      absl::from_chars(digits, end, read_back).ec == std::errc();
  // protoc reads a float back with `strtof`, which calls a subnormal an error.
  if (!in_range || read_back != value ||
      (std::is_same_v<Real, float> && std::fpclassify(value) == FP_SUBNORMAL)) {
    end = print(std::numeric_limits<Real>::max_digits10);
  }
  text_.append(digits, end);
}

void TextWriter::Number(float value) { Digits(value); }
void TextWriter::Number(double value) { Digits(value); }

void TextWriter::Escape(char byte) {
  constexpr std::string_view kBytes = "\n\r\t\"'\\";
  constexpr std::string_view kLetters = "nrt\"'\\";
  text_.push_back('\\');
  if (const size_t i = kBytes.find(byte); i != std::string_view::npos) {
    text_.push_back(kLetters[i]);
    return;
  }
  const auto bits = static_cast<uint8_t>(byte);
  for (const int shift : {6, 3, 0}) {
    text_.push_back(static_cast<char>('0' + (bits >> shift & 7)));
  }
}

void TextWriter::String(std::string_view bytes, Escaping escaping) {
  text_.push_back('"');
  while (!overflowed()) {
    const size_t plain = PlainPrefix(bytes, escaping);
    Word(bytes.substr(0, std::min(plain, max_size_ - text_.size())));
    if (plain == bytes.size()) break;
    Escape(bytes[plain]);
    bytes.remove_prefix(plain + 1);
  }
  text_.push_back('"');
}

}  // namespace dynpb::internal
