#include "src/text/tokenizer.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <limits>
#include <system_error>

#include "absl/base/optimization.h"
#include "absl/strings/charconv.h"
#include "src/base/status.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

// Classes of characters, as bits.
constexpr uint8_t kBlank = 1;
constexpr uint8_t kLetter = 2;
constexpr uint8_t kDigit = 4;
constexpr uint8_t kOctal = 8;
constexpr uint8_t kHex = 16;
constexpr uint8_t kPlainInString = 32;

constexpr uint8_t ClassesOf(size_t c) {
  const size_t lower = c | 0x20;
  const bool digit = c >= '0' && c <= '9';
  unsigned classes = 0;
  if (c == ' ' || (c >= '\t' && c <= '\r')) classes |= kBlank;
  if (c == '_' || (lower >= 'a' && lower <= 'z')) classes |= kLetter;
  if (digit) classes |= kDigit;
  if (digit && c <= '7') classes |= kOctal;
  if (digit || (lower >= 'a' && lower <= 'f')) classes |= kHex;
  if (c != 0 && c != '\n' && c != '\\' && c != '"' && c != '\'') {
    classes |= kPlainInString;
  }
  return static_cast<uint8_t>(classes);
}

constexpr std::array<uint8_t, 256> kClasses = [] {
  std::array<uint8_t, 256> classes{};
  for (size_t c = 0; c < classes.size(); ++c) classes[c] = ClassesOf(c);
  return classes;
}();

bool In(char c, uint8_t classes) {
  return (kClasses[static_cast<uint8_t>(c)] & classes) != 0;
}

bool IsEitherCase(char c, char lower) { return (c | 0x20) == lower; }

// The escapes of one character, and below each what it stands for.
constexpr std::string_view kEscapeLetters = "abfnrtv\\?'\"";
constexpr std::string_view kEscapedBytes = "\a\b\f\n\r\t\v\\?'\"";

bool IsSurrogate(uint32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

// Takes up to `most` digits from the front of `text`, and returns their value.
uint32_t TakeDigits(std::string_view* text, size_t most, int base) {
  uint32_t value = 0;
  const char* begin = text->data();
  const char* end = begin + std::min(most, text->size());
  text->remove_prefix(static_cast<size_t>(
      std::from_chars(begin, end, value, base).ptr - begin));
  return value;
}

// Joins `code` with the escape at the front of `text` if they are a pair.
uint32_t JoinSurrogates(uint32_t code, std::string_view* text) {
  if (code >> 10 != 0xD800 >> 10 || text->substr(0, 2) != "\\u") return code;
  std::string_view rest = text->substr(2);
  const uint32_t low = TakeDigits(&rest, 4, 16);
  if (low >> 10 != 0xDC00 >> 10) return code;
  *text = rest;
  return 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
}

// `text` starts after the backslash of a valid escape, which is taken off it.
// Returns the end of what it has written.
char* TakeEscape(std::string_view* text, char* out) {
  const char kind = text->front();
  if (In(kind, kOctal)) {
    *out++ = static_cast<char>(TakeDigits(text, 3, 8));
    return out;
  }
  text->remove_prefix(1);
  if (IsEitherCase(kind, 'x')) {
    *out++ = static_cast<char>(TakeDigits(text, 2, 16));
  } else if (IsEitherCase(kind, 'u')) {
    const uint32_t code = TakeDigits(text, kind == 'u' ? 4 : 8, 16);
    std::string character;
    AppendUtf8(JoinSurrogates(code, text), &character);
    out += character.copy(out, character.size());
  } else if (const size_t index = kEscapeLetters.find(kind);
             index < kEscapeLetters.size()) {
    *out++ = kEscapedBytes[index];
  }
  return out;
}

}  // namespace

Tokenizer::Tokenizer(std::string_view input, Dialect dialect)
    : dialect_(dialect) {
  // A null position means failure, and an empty view may have one.
  if (input.data() == nullptr) input = "";
  end_ = input.data() + input.size();
  Seek(input.data());
}

void Tokenizer::Seek(const char* position) {
  Emit(TokenKind::kEnd, position, position);
  Next();
}

void Tokenizer::Next() {
  if (ABSL_PREDICT_FALSE(Is(TokenKind::kError))) return;
  const char* p = SkipBlanks(at() + token_.text.size());
  if (ABSL_PREDICT_FALSE(p == nullptr)) return;
  const char first = Peek(p);
  if (In(first, kLetter)) {
    Emit(TokenKind::kIdentifier, p, Skip(p + 1, kLetter | kDigit));
  } else if (In(first, kDigit) || (first == '.' && In(Peek(p + 1), kDigit))) {
    ScanNumber(p);
  } else if (first == '"' || first == '\'') {
    ScanString(p);
  } else {
    ScanOther(p);
  }
}

inline const char* Tokenizer::Skip(const char* p, uint8_t classes) const {
  while (p < end_ && In(*p, classes)) ++p;
  return p;
}

inline void Tokenizer::Emit(TokenKind kind, const char* begin,
                            const char* end) {
  token_ = {kind, false, {begin, static_cast<size_t>(end - begin)}};
}

const char* Tokenizer::Fail(const char* at, std::string_view error) {
  Emit(TokenKind::kError, at, at);
  error_ = error;
  return nullptr;
}

inline const char* Tokenizer::SkipBlanks(const char* p) {
  const char opener = dialect_ == Dialect::kProto ? '/' : '#';
  while (p != nullptr) {
    p = Skip(p, kBlank);
    if (Peek(p) != opener) break;
    if (opener == '#' || Peek(p + 1) == '/') {
      p = SkipLineComment(p);
    } else if (Peek(p + 1) == '*') {
      p = SkipBlockComment(p);
    } else {
      break;
    }
  }
  return p;
}

const char* Tokenizer::SkipLineComment(const char* p) {
  std::string_view comment(p, static_cast<size_t>(end_ - p));
  comment = comment.substr(0, comment.find('\n'));
  const size_t null = comment.find('\0');
  if (null != std::string_view::npos) {
    return Fail(p + null, "a comment may not hold a null byte");
  }
  return p + comment.size();
}

const char* Tokenizer::SkipBlockComment(const char* begin) {
  for (const char* p = begin + 2; p < end_; ++p) {
    if (*p == '*' && Peek(p + 1) == '/') return p + 2;
    if (*p == '/' && Peek(p + 1) == '*') {
      return Fail(p, "comments do not nest");
    }
    if (*p == '\0') return Fail(p, "a comment may not hold a null byte");
  }
  return Fail(begin, "this comment is never closed");
}

const char* Tokenizer::SkipDecimal(const char* p, TokenKind* kind) {
  const char* const integer_end = p = Skip(p, kDigit);
  if (Peek(p) == '.') p = Skip(p + 1, kDigit);
  if (IsEitherCase(Peek(p), 'e')) {
    ++p;
    if (Peek(p) == '+' || Peek(p) == '-') ++p;
    if (!In(Peek(p), kDigit)) return Fail(p, "an exponent needs digits");
    p = Skip(p, kDigit);
  }
  if (dialect_ == Dialect::kTextFormat && IsEitherCase(Peek(p), 'f')) ++p;
  if (p != integer_end) *kind = TokenKind::kFloat;
  return p;
}

void Tokenizer::ScanNumber(const char* begin) {
  TokenKind kind = TokenKind::kInteger;
  const char* p = nullptr;
  if (*begin == '0' && IsEitherCase(Peek(begin + 1), 'x')) {
    p = In(Peek(begin + 2), kHex)
            ? Skip(begin + 2, kHex)
            : Fail(begin, "a hexadecimal number needs digits");
  } else if (*begin == '0' && In(Peek(begin + 1), kDigit)) {
    p = Skip(begin, kOctal);
    if (In(Peek(p), kDigit)) {
      p = Fail(begin, "a number that starts with 0 is octal: no 8 or 9");
    }
  } else if (*begin == '.' && Is(TokenKind::kIdentifier) &&
             at() + token_.text.size() == begin) {
    p = Fail(begin, "a part of a name may not start with a digit");
  } else {
    p = SkipDecimal(begin, &kind);
  }
  if (p == nullptr) return;
  if (In(Peek(p), kLetter)) {
    Fail(p, "a letter may not follow a number directly");
  } else if (Peek(p) == '.') {
    Fail(p, "this number cannot take a decimal point here");
  } else {
    Emit(kind, begin, p);
  }
}

const char* Tokenizer::SkipUnicodeEscape(const char* backslash) {
  const size_t count = backslash[1] == 'u' ? 4 : 8;
  const char* const digits = backslash + 2;
  std::string_view rest(digits, static_cast<size_t>(end_ - digits));
  const uint32_t code = TakeDigits(&rest, count, 16);
  if (static_cast<size_t>(rest.data() - digits) != count) {
    return Fail(backslash, R"(\u takes 4 hexadecimal digits, and \U takes 8)");
  }
  if (code > 0x10FFFF) return Fail(backslash, "Unicode ends at U+10FFFF");
  if (dialect_ == Dialect::kTextFormat && IsSurrogate(code)) {
    return Fail(backslash,
                R"(a surrogate is no character; write \U and 8 digits)");
  }
  return rest.data();
}

// Further digits of a numeric escape are plain characters to the scanner.
const char* Tokenizer::SkipEscape(const char* backslash) {
  const char kind = Peek(backslash + 1);
  if (IsEitherCase(kind, 'u')) return SkipUnicodeEscape(backslash);
  if (IsEitherCase(kind, 'x')) {
    return In(Peek(backslash + 2), kHex)
               ? backslash + 3
               : Fail(backslash, R"(\x needs a hexadecimal digit)");
  }
  if (In(kind, kOctal) || kEscapeLetters.find(kind) != std::string_view::npos) {
    return backslash + 2;
  }
  return Fail(backslash, "unknown escape sequence");
}

void Tokenizer::ScanString(const char* begin) {
  bool has_escapes = false;
  for (const char* p = begin + 1; p != nullptr;) {
    p = Skip(p, kPlainInString);
    if (p == end_ || *p == '\n') {
      p = Fail(begin, "this string is not closed on its line");
    } else if (*p == *begin) {
      Emit(TokenKind::kString, begin, p + 1);
      token_.has_escapes = has_escapes;
      return;
    } else if (*p == '\\') {
      has_escapes = true;
      p = SkipEscape(p);
    } else if (*p == '\0') {
      p = Fail(p, R"(a null byte in a string must be written as \0)");
    } else {
      ++p;  // The other kind of quote.
    }
  }
}

inline void Tokenizer::ScanOther(const char* begin) {
  if (begin == end_) {
    Emit(TokenKind::kEnd, begin, begin);
  } else if (static_cast<uint8_t>(*begin) > 0x7F) {
    Fail(begin, "only ASCII may stand outside strings and comments");
  } else if (*begin < ' ' || *begin == 0x7F) {
    Fail(begin, "unexpected control character");
  } else {
    Emit(TokenKind::kSymbol, begin, begin + 1);
  }
}

std::optional<uint64_t> IntegerValue(std::string_view text) {
  uint64_t value = 0;
  const char* const end = text.data() + text.size();
  std::from_chars_result result{};
  if (IsDecimal(text)) {
    result = std::from_chars(text.data(), end, value);
  } else if (IsEitherCase(text[1], 'x')) {
    result = std::from_chars(text.data() + 2, end, value, 16);
  } else {
    result = std::from_chars(text.data(), end, value, 8);
  }
  if (result.ec != std::errc()) return std::nullopt;
  return value;
}

double FloatValue(std::string_view text) {
  double value = 0;
  const bool out_of_range =
      absl::from_chars(text.data(), text.data() + text.size(), value).ec ==
      std::errc::result_out_of_range;
  return out_of_range && value > 1 ? std::numeric_limits<double>::infinity()
                                   : value;
}

char* CopyStringValue(const Token& token, char* out) {
  std::string_view rest = token.contents();
  while (true) {
    const size_t backslash =
        token.has_escapes ? rest.find('\\') : std::string_view::npos;
    out += rest.copy(out, backslash);
    if (backslash == std::string_view::npos) return out;
    rest.remove_prefix(backslash + 1);
    out = TakeEscape(&rest, out);
  }
}

void AppendStringValue(const Token& token, std::string* out) {
  const size_t before = out->size();
  out->resize(before + token.contents().size());
  const char* const end = CopyStringValue(token, out->data() + before);
  out->resize(static_cast<size_t>(end - out->data()));
}

std::string Describe(const Token& token) {
  if (token.kind == TokenKind::kEnd) return "the end of the input";
  if (token.kind == TokenKind::kString) {
    return Cat("the string ", Quoted(token.contents()));
  }
  return Quoted(token.text);
}

}  // namespace dynpb::internal
