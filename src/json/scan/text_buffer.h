// The memory that JSON is written to, through a bare cursor.

#ifndef DYNPB_SRC_JSON_SCAN_TEXT_BUFFER_H_
#define DYNPB_SRC_JSON_SCAN_TEXT_BUFFER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>

#include "absl/base/optimization.h"
#include "src/base/scratch.h"

namespace dynpb::internal::json {

// The cursor is the caller's own `char*`, so that it stays in a register. After
// `Reserve(cursor, size)` there is room for `size + kSlack` bytes, which lets
// punctuation, a number or a short string be written without another check.
class TextBuffer {
 public:
  static constexpr size_t kSlack = 128;

  // Returns the cursor of a new text that may be `max_size` bytes long.
  char* Start(size_t max_size) { return Room(0, max_size); }

  // The same, with room for `size` bytes and the slack from the outset.
  char* Room(size_t size, size_t max_size = SIZE_MAX) {
    if (ABSL_PREDICT_FALSE(size > capacity_ || memory_ == nullptr))
      Replace(size);
    max_size_ = max_size;
    return memory_.get();
  }

  // May move the text, and `cursor` with it. Returns false if the text has
  // passed its greatest size, though not at once: `too_large` has the last say.
  [[nodiscard]] bool Reserve(char*& cursor, size_t size) {
    if (ABSL_PREDICT_TRUE(end_ - cursor >= static_cast<ptrdiff_t>(size))) {
      return true;
    }
    cursor = Grow(cursor, size);
    return cursor != nullptr;
  }

  // The text, where `cursor` is at its end.
  std::string_view text(const char* cursor) const {
    return {memory_.get(), static_cast<size_t>(cursor - memory_.get())};
  }
  size_t max_size() const { return max_size_; }
  bool too_large(const char* cursor) const {
    return text(cursor).size() > max_size_;
  }

  // Ends the text's life. The call has had use for `size` bytes.
  void Finish(size_t size) {
    if (retention_.ShouldFree(size, capacity_)) *this = TextBuffer();
  }

 private:
  void Replace(size_t size);
  char* Grow(const char* cursor, size_t size);

  std::unique_ptr<char[]> memory_;
  char* end_ = nullptr;  // The slack follows.
  size_t capacity_ = 0;
  size_t max_size_ = 0;
  Retention retention_;
};

// Borrows the thread's buffers for one call.
class TextBuffers {
 public:
  TextBuffers() : output_(std::move(all_->output)) {}
  ~TextBuffers() {
    all_->output = std::move(output_);
    all_->output.Finish(need_);
    all_->input.Finish(need_);
    all_->spare.Finish(need_);
  }

  TextBuffer& output() { return output_; }
  TextBuffer& input() { return all_->input; }
  TextBuffer& spare() { return all_->spare; }

  // Says that a buffer of this size was not too large for the call.
  void NoteNeed(size_t size) { need_ = std::max(need_, size); }

 private:
  struct All {
    TextBuffer output;
    TextBuffer input;
    TextBuffer spare;
  };

  Scratch<All> all_;
  TextBuffer output_;  // Here, it is one load nearer to the loops that write.
  size_t need_ = 0;
};

// Each writer takes the cursor last, and returns it moved on.
inline char* WriteRaw(std::string_view text, char* out) {
  std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_TEXT_BUFFER_H_
