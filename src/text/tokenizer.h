// The lexical rules that `.proto` source and the text format share.
//
//   Tokenizer tokens(source, Dialect::kProto);
//   for (; !tokens.done(); tokens.Next()) Use(tokens.current());
//   if (tokens.Is(TokenKind::kError)) Report(tokens.at(), tokens.error());
//
// Tokens are views of the input, and nothing is allocated.

#ifndef DYNPB_SRC_TEXT_TOKENIZER_H_
#define DYNPB_SRC_TEXT_TOKENIZER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "src/descriptor/source_position.h"  // IWYU pragma: export

namespace dynpb::internal {

enum class Dialect : uint8_t {
  // Comments as in C++.
  kProto,
  // Comments start with '#', a number may end in 'f', and a Unicode escape may
  // not name a surrogate.
  kTextFormat,
};

enum class TokenKind : uint8_t {
  kEnd,
  kError,
  kIdentifier,
  kInteger,  // Decimal, octal or hexadecimal. A sign is a token of its own.
  kFloat,
  kString,  // With its quotes.
  kSymbol,  // One printable ASCII character.
};

struct Token {
  TokenKind kind = TokenKind::kEnd;
  // Whether a string holds a backslash. If not, `contents()` is its value.
  bool has_escapes = false;
  // For `kEnd` and `kError`, empty and at the end or the fault.
  std::string_view text;

  // What is between a string's quotes.
  std::string_view contents() const {
    return {text.data() + 1, text.size() - 2};
  }
};

// A copy of a tokenizer is a cheap way to look ahead.
class Tokenizer {
 public:
  // Reads the first token. `input` must outlive the tokenizer and its tokens.
  Tokenizer(std::string_view input, Dialect dialect);

  const Token& current() const { return token_; }
  // Where the current token starts.
  const char* at() const { return token_.text.data(); }
  // Whether the token is `kEnd` or `kError`, where `Next` stays for good.
  bool done() const { return token_.kind <= TokenKind::kError; }
  // What is wrong at a `kError` token.
  std::string_view error() const { return error_; }

  void Next();
  // Reads on from `position` in the input, also after an error. It is for text
  // with other rules, such as a URL, which the caller has scanned itself.
  void Seek(const char* position);

  bool Is(TokenKind kind) const { return token_.kind == kind; }
  bool Is(char symbol) const {
    return Is(TokenKind::kSymbol) && token_.text[0] == symbol;
  }
  bool Is(std::string_view word) const { return token_.text == word; }

  // Steps over the current token if it `Is(expected)`.
  template <typename Expected>
  bool TryConsume(const Expected& expected) {
    if (!Is(expected)) return false;
    Next();
    return true;
  }

 private:
  char Peek(const char* p) const { return p < end_ ? *p : '\0'; }
  const char* Skip(const char* p, uint8_t classes) const;
  void Emit(TokenKind kind, const char* begin, const char* end);
  // Makes the token an error, and returns null.
  const char* Fail(const char* at, std::string_view error);

  // Each of these returns the position after its part, or fails.
  const char* SkipBlanks(const char* p);
  const char* SkipLineComment(const char* p);
  const char* SkipBlockComment(const char* begin);
  const char* SkipEscape(const char* backslash);
  const char* SkipUnicodeEscape(const char* backslash);
  const char* SkipDecimal(const char* p, TokenKind* kind);

  void ScanNumber(const char* begin);
  void ScanString(const char* begin);
  void ScanOther(const char* begin);

  Token token_;
  const char* end_;
  std::string_view error_;
  Dialect dialect_;
};

// The value of a `kInteger` token, or nothing if it takes more than 64 bits.
std::optional<uint64_t> IntegerValue(std::string_view text);

// Whether a `kInteger` token is neither octal nor hexadecimal.
inline bool IsDecimal(std::string_view text) {
  return text.size() == 1 || text[0] != '0';
}

// The value of a `kFloat` token or of a decimal `kInteger` one. What is too
// large is infinite, and what is too small is zero.
double FloatValue(std::string_view text);

// Each writes the bytes that a `kString` token stands for, which are no more
// than its `contents()`. The first returns their end.
char* CopyStringValue(const Token& token, char* out);
void AppendStringValue(const Token& token, std::string* out);

// A token for an error: its text in quotes, or "the end of the input".
std::string Describe(const Token& token);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_TOKENIZER_H_
