// Splits JSON into tokens, with simdjson.
//
// Only simdjson's first stage runs. It checks UTF-8 and the bounds of strings,
// and lists where each token starts, with the best vector code that the CPU
// has. The grammar is the parser's to check.

#ifndef DYNPB_SRC_JSON_PARSE_TOKENS_H_
#define DYNPB_SRC_JSON_PARSE_TOKENS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/base/optimization.h"
#include "src/base/scratch.h"

namespace dynpb::internal::json {

// A position among the tokens. A token is a punctuation mark, a string with its
// quotes, or any run of other characters. The last is a NUL that stands for the
// end: as it matches nothing, no caller takes it. A copy can look ahead.
class TokenCursor {
 public:
  TokenCursor() = default;
  TokenCursor(std::string_view text, const uint32_t* offsets)
      : text_(text), offsets_(offsets), no_escape_before_(text.data()) {}

  std::string_view text() const { return text_; }
  size_t offset() const { return *offsets_; }
  bool at_end() const { return offset() == text_.size(); }

  // The token's first character, and all of them.
  char Peek() const { return text_.data()[*offsets_]; }
  std::string_view Token() const {
    const char* begin = text_.data() + offsets_[0];
    const char* end = text_.data() + offsets_[1];
    while (ABSL_PREDICT_FALSE(IsSpace(end[-1]))) --end;
    return {begin, static_cast<size_t>(end - begin)};
  }
  // What stands between the quotes, where the token is a string.
  std::string_view RawString() const {
    const std::string_view token = Token();
    return {token.data() + 1, token.size() - 2};
  }

  void Skip() { ++offsets_; }
  bool TakeIf(char mark) {
    if (Peek() != mark) return false;
    Skip();
    return true;
  }
  bool TakeIf(std::string_view word) {
    if (Peek() != word[0] || Token() != word) return false;
    Skip();
    return true;
  }

  // Whether the current `RawString` has a backslash. One search ahead serves
  // all the strings up to the next that has.
  bool HasEscape(std::string_view raw) {
    const char* end = raw.data() + raw.size();
    if (ABSL_PREDICT_TRUE(end <= no_escape_before_)) return false;
    const size_t found = text_.find('\\', offset());
    no_escape_before_ =
        text_.data() + (found == std::string_view::npos ? text_.size() : found);
    return end > no_escape_before_;
  }

 private:
  static bool IsSpace(char c) {
    return static_cast<uint8_t>(c) <= ' ' &&
           (c == ' ' || c == '\n' || c == '\r' || c == '\t');
  }

  std::string_view text_;
  const uint32_t* offsets_ = nullptr;
  const char* no_escape_before_ = nullptr;
};

// Holds the offsets of one text's tokens, and reuses its memory for the next.
class TokenIndex {
 public:
  // The zeros that must follow a text.
  static constexpr size_t kPadding = 64;
  // The memory that the index takes.
  static constexpr size_t kBytesPerCharacter = sizeof(uint32_t);

  enum class Outcome : uint8_t { kIndexed, kMalformed, kOutOfMemory };

  TokenIndex();
  ~TokenIndex();

  // `text` is shorter than 2 GiB. It is malformed if it is blank, is not UTF-8,
  // or has a string that is unclosed or holds a control character.
  Outcome Build(std::string_view text, TokenCursor* first);

  // Ends the life of the cursors.
  void Finish();

 private:
  struct Kernel;

  std::unique_ptr<Kernel> kernel_;
  size_t capacity_ = 0;
  size_t text_size_ = 0;
  Retention retention_;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PARSE_TOKENS_H_
