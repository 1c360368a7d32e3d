// The grammar of the text format, as far as it needs no schema: literals,
// bracketed names, lists and the braces around a message.

#ifndef DYNPB_SRC_TEXT_READER_H_
#define DYNPB_SRC_TEXT_READER_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/message/arena_budget.h"
#include "src/text/tokenizer.h"

namespace dynpb::internal {

// A method that returns a bool reads one part and steps past it, or records a
// fault and returns false. Nothing is read after a fault.
class TextReader {
 public:
  // `text` stands `depth` levels deep.
  TextReader(std::string_view text, int depth, int max_depth,
             ArenaBudget& memory)
      : tokens_(text, Dialect::kTextFormat),
        end_(text.data() + text.size()),
        depth_(depth),
        max_depth_(max_depth),
        memory_(&memory) {}

  Tokenizer& tokens() { return tokens_; }
  int depth() const { return depth_; }

  // Where what is read goes. `UseMemory` returns the one that it replaces.
  ArenaBudget& memory() const { return *memory_; }
  ArenaBudget& UseMemory(ArenaBudget& memory) {
    return *std::exchange(memory_, &memory);
  }
  // Fails at `at` unless the arena may hand out `size` more bytes.
  bool Afford(const char* at, size_t size) {
    return memory_->Afford(size) || PastBudget(at);
  }
  // Fails at `at` unless `levels` more may open.
  bool MayOpen(const char* at, int levels);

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
  // Joins adjacent literals. The value is on the arena.
  bool Read(std::string_view* value);

  // `[a.b]` or `[host/a.b]`, without the blanks and comments it may hold. The
  // name is in the text or on the arena.
  bool ReadBracketedName(std::string_view* name);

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
  bool PastBudget(const char* at);
  bool SkipField();
  bool SkipElement(bool after_colon);

  Tokenizer tokens_;
  const char* end_;
  int depth_;
  int max_depth_;
  ArenaBudget* memory_;
  absl::Status status_;
  const char* fault_ = nullptr;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_READER_H_
