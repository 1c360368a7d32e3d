// Bytes as text with escapes: Python's repr, Go's %q, Java's ByteString, and
// the text format.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "src/base/status.h"
#include "src/cli/io/pasted/forms.h"
#include "src/protoscope/word.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

// Reads the escape after a backslash. Unlike C's, "\x" takes just two digits.
bool TakeEscape(std::string_view* text, std::string* out) {
  constexpr std::string_view kLetters = "abfnrtv\\'\"?";
  constexpr std::string_view kMeanings = "\a\b\f\n\r\t\v\\'\"?";
  if (text->empty()) return false;
  const char kind = text->front();
  if (const size_t at = kLetters.find(kind); at != std::string_view::npos) {
    out->push_back(kMeanings[at]);
    text->remove_prefix(1);
    return true;
  }
  const bool is_character = kind == 'u' || kind == 'U';
  const bool is_hex = is_character || kind == 'x';
  if (is_hex) text->remove_prefix(1);
  const size_t size =
      !is_hex ? std::min(text->substr(0, 3).find_first_not_of("01234567"),
                         text->substr(0, 3).size())
              : (kind == 'x' ? 2 : (kind == 'u' ? 4 : 8));
  const std::optional<uint32_t> code =
      ParseDigits<uint32_t>(text->substr(0, size), is_hex ? 16 : 8);
  if (size > text->size() || !code.has_value() ||
      *code > (is_character ? 0x10FFFF : 0xFF)) {
    return false;
  }
  text->remove_prefix(size);
  if (is_character) {
    AppendUtf8(*code, out);
  } else {
    out->push_back(static_cast<char>(*code));
  }
  return true;
}

absl::StatusOr<std::string> Unescape(std::string_view text) {
  std::string bytes;
  for (size_t at = 0; (at = text.find('\\')) != std::string_view::npos;) {
    const std::string_view escape = text.substr(at, 4);
    bytes.append(text.substr(0, at));
    text.remove_prefix(at + 1);
    if (!TakeEscape(&text, &bytes)) {
      return Invalid("the escape ", Quoted(escape.substr(1)),
                     " after a backslash stands for no byte");
    }
  }
  return bytes.append(text);
}

// One literal, or several that are joined as source code joins them.
struct Literal {
  std::string_view before;  // All the text before it.
  std::vector<std::string_view> parts;
  bool has_escape = false;
  bool is_closed = true;
};

// Quotes are looked for only outside escapes, so text that has escapes and no
// quotes around it has no literal.
std::vector<Literal> LiteralsIn(std::string_view text) {
  std::vector<Literal> literals;
  for (size_t end = 0;;) {
    const size_t open = text.find_first_of("'\"\\", end);
    if (open == std::string_view::npos || text[open] == '\\') return literals;
    const bool is_joined =
        !literals.empty() && text.find_first_not_of(" \t\r\n+b", end) == open;
    if (!is_joined) literals.push_back({text.substr(0, open), {}});
    Literal& literal = literals.back();
    for (end = open + 1; end < text.size() && text[end] != text[open]; ++end) {
      if (text[end] != '\\') continue;
      literal.has_escape = true;
      ++end;
    }
    literal.is_closed = end < text.size();
    literal.parts.push_back(text.substr(open + 1, end - open - 1));
    ++end;
  }
}

// In a line of a log, the payload is the literal that has escapes.
bool IsPayload(const Literal& literal) {
  const absl::string_view before =
      absl::StripLeadingAsciiWhitespace(ToAbsl(literal.before.substr(0, 64)));
  return literal.has_escape || before.empty() || before == "b" ||
         before == "bytearray(b" || absl::EndsWith(before, " contents=");
}

bool ClaimsLiteral(std::string_view text) {
  const std::vector<Literal> literals = LiteralsIn(text);
  return std::any_of(literals.begin(), literals.end(), IsPayload);
}

// Java's `ByteString` states its size, and shows only the first 50 bytes.
absl::Status CheckStatedSize(std::string_view before, size_t size) {
  constexpr std::string_view kKey = " size=";
  const size_t at = before.rfind(kKey);
  if (at == std::string_view::npos ||
      !absl::EndsWith(ToAbsl(before), " contents=")) {
    return absl::OkStatus();
  }
  before.remove_prefix(at + kKey.size());
  const size_t stated =
      ParseDigits<size_t>(before.substr(0, before.find(' ')), 10)
          .value_or(size);
  if (stated == size) return absl::OkStatus();
  return Invalid("Java has printed only the start of the ", stated,
                 " bytes; print them as base64 or hex");
}

absl::StatusOr<std::string> ReadLiteral(std::string_view text,
                                        const Limits& /*limits*/) {
  const std::vector<Literal> literals = LiteralsIn(text);
  if (std::count_if(literals.begin(), literals.end(), IsPayload) != 1) {
    return Invalid("the text holds several string literals; keep only one");
  }
  const Literal& literal =
      *std::find_if(literals.begin(), literals.end(), IsPayload);
  if (!literal.is_closed) return Invalid("the string literal is not closed");
  std::string bytes;
  for (const std::string_view part : literal.parts) {
    DYNPB_ASSIGN_OR_RETURN(const std::string more, Unescape(part));
    bytes += more;
  }
  DYNPB_RETURN_IF_ERROR(CheckStatedSize(literal.before, bytes.size()));
  // Python shows the result of `hex()` and `hexlify` in quotes too.
  if (!literal.has_escape && IsPlainHex(bytes)) return ReadPlainHex(bytes);
  return bytes;
}

// One line that starts with an escape, as most messages do.
bool ClaimsBareEscapes(std::string_view text) {
  return !text.empty() && text[0] == '\\' && !IsPlainHex(text) &&
         text.find('\n') >= text.size() - 1;
}

absl::StatusOr<std::string> ReadBareEscapes(std::string_view text,
                                            const Limits& /*limits*/) {
  return Unescape(text.substr(0, text.find_last_not_of("\r\n") + 1));
}

}  // namespace

const PastedForm kStringLiteral = {
    "a string literal with escapes, as Python, Go and Java print bytes",
    ClaimsLiteral, ReadLiteral};
const PastedForm kBareEscapes = {"text with escapes", ClaimsBareEscapes,
                                 ReadBareEscapes};

}  // namespace dynpb::internal
