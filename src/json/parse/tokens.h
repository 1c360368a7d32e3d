// Walks the tokens of a JSON text. The grammar is the parser's to check.

#ifndef DYNPB_SRC_JSON_PARSE_TOKENS_H_
#define DYNPB_SRC_JSON_PARSE_TOKENS_H_

#include <cstddef>
#include <string_view>

#include "src/json/scan/padded_text.h"

namespace dynpb::internal::json {

constexpr bool IsPunctuation(char c) {
  return c == ',' || c == ':' || (c | 0x20) == '{' || (c | 0x20) == '}';
}

// A position at the start of a token: a punctuation mark, a string with its
// quotes, or any run of other characters. The last is a NUL that stands for the
// end: as it matches nothing, no caller takes it. A copy can look ahead.
class TokenCursor {
 public:
  TokenCursor() = default;
  // `text` is padded.
  explicit TokenCursor(std::string_view text)
      : text_(text), at_(SkipSpace(text.data())) {}

  std::string_view text() const { return text_; }
  const char* position() const { return at_; }
  size_t offset() const { return static_cast<size_t>(at_ - text_.data()); }
  bool at_end() const { return offset() == text_.size(); }

  // The token's first character, and all of them.
  char Peek() const { return *at_; }
  std::string_view Token() const;
  // What stands between the quotes, where the token is a string.
  std::string_view RawString() const {
    const std::string_view token = Token();
    return token.substr(1, token.size() - 2);
  }

  // Whether a run of characters that has got as far as `p` ends there.
  bool EndsRun(const char* p) const {
    return *p == ',' || IsPunctuation(*p) || IsSpace(*p) ||
           p == text_.data() + text_.size();
  }

  // Moves on from a token that is known to stop at `end`.
  void SkipTo(const char* end) { at_ = SkipSpace(end); }
  void Skip() { SkipTo(at_ + Token().size()); }
  bool TakeIf(char mark) {
    if (Peek() != mark) return false;
    SkipTo(at_ + 1);
    return true;
  }
  bool TakeIf(std::string_view word) {
    if (!StartsWith(at_, word) || !EndsRun(at_ + word.size())) return false;
    SkipTo(at_ + word.size());
    return true;
  }

 private:
  std::string_view text_;
  const char* at_ = nullptr;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PARSE_TOKENS_H_
