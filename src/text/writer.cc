#include "src/text/writer.h"

#include <algorithm>

#include "src/descriptor/real_text.h"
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

void TextWriter::Number(float value) { Word(RealText(value)); }
void TextWriter::Number(double value) { Word(RealText(value)); }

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
