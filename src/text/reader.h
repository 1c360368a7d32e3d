// The grammar of the text format, as far as it needs no schema: literals,
// bracketed names, lists and the braces around a message.

#ifndef DYNPB_SRC_TEXT_READER_H_
#define DYNPB_SRC_TEXT_READER_H_

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/text/tokenizer.h"

namespace dynpb::internal {

// A method that returns a bool reads one part and steps past it, or records a
// fault and returns false. Nothing is read after a fault.
class TextReader {
 public:
  // `text` stands `depth` levels deep.
  TextReader(std::string_view text, int depth, int max_depth)
      : tokens_(text, Dialect::kTextFormat),
        end_(text.data() + text.size()),
        depth_(depth),
        max_depth_(max_depth) {}

  Tokenizer& tokens() { return tokens_; }
  int depth() const { return depth_; }

  bool Read(bool* value);
  bool Read(float* value);
  bool Read(double* value);
  template <typename Integer>
  bool Read(Integer* value) {
    using Range = std::numeric_limits<Integer>;
    uint64_t bits = 0;
    if (!ReadInteger(Range::min(), Range::max(), &bits)) return false;
    *value = static_cast<Integer>(bits);
    return true;
  }
  // Joins adjacent literals. The value is valid until the next call.
  bool Read(std::string_view* value);

  // `[a.b]` or `[host/a.b]`, without the blanks and comments it may hold.
  bool ReadBracketedName(std::string* name);

  // Each calls `read` for every field or element. `ReadFields` goes on to the
  // end of the input, and the others start at their opening bracket.
  bool ReadFields(absl::FunctionRef<bool()> read);
  bool ReadMessage(absl::FunctionRef<bool()> read);
  bool ReadList(absl::FunctionRef<bool()> read);

  // Steps over all that follows a field's name.
  bool SkipValue();

  bool Expect(char symbol);
  // Fails at the current token, which is not `what`.
  bool Expected(std::string_view what);
  bool Fail(const char* at, absl::Status status);

  const absl::Status& status() const { return status_; }
  const char* fault() const { return fault_; }

 private:
  bool ReadInteger(int64_t min, uint64_t max, uint64_t* bits);
  bool ReadField(absl::FunctionRef<bool()> read);
  bool IsAtMessage() const { return tokens_.Is('{') || tokens_.Is('<'); }
  bool SkipField();
  bool SkipElement(bool after_colon);

  Tokenizer tokens_;
  const char* end_;
  int depth_;
  int max_depth_;
  std::string string_;
  absl::Status status_;
  const char* fault_ = nullptr;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_READER_H_
