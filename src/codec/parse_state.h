// What the parser's hot loop leaves in memory, and the rare things that it does
// out of line: unknown fields, growth, limits and errors.

#ifndef DYNPB_SRC_CODEC_PARSE_STATE_H_
#define DYNPB_SRC_CODEC_PARSE_STATE_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/binary_options.h"
#include "dynpb/internal/block.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {

// How the message that is being read lies in its parent.
enum class Nesting : uint8_t {
  kMessage,
  kGroup,
  kMapEntry,
  kSetItem,  // An item of a MessageSet.
  kOutermost,
};

// Where the parser resumes once it has read a nested message.
struct Frame {
  Block* message;
  const Layout* layout;
  const char* end;
  const Field* field;  // The one that was entered.
  // The start of a map entry's record, or the end of a set item's.
  const char* record;
  Nesting nesting;
};

// Where the parser is.
struct Cursor {
  const char* p;  // The next record.
  Block* message;
  const char* end;  // Of the innermost message that has a length.
  const Layout* layout;
  Frame* top;
};

// The payload of a MessageSet item whose extension is known.
struct SetItem {
  const Field* field = nullptr;
  std::string_view payload;
  const char* record_end = nullptr;
};

// A function here that fails returns null or false. The loop then stops with
// its cursor at the start of the record, and `Diagnose` works out why.
class ParseState {
 public:
  ParseState(std::string_view input, const Layout& layout, Block& message,
             Arena& arena, const ParseOptions& options, int depth,
             MemoryBudget* budget)
      : arena_(arena),
        input_start_(input.data()),
        input_end_(input.data() + input.size()),
        window_end_(options.alias_input ? input_end_ : input_start_),
        ascii_end_(input_start_),
        max_frames_(std::max(options.limits.max_depth, depth) - depth),
        used_before_(arena.used()),
        options_(options),
        budget_(budget) {
    frames_ = few_frames_.data();
    frames_->nesting = Nesting::kOutermost;
    last_frame_ = frames_ + std::min(max_frames_, Limits().max_depth);
    cursor_ = {input_start_, &message, input_end_, &layout, frames_};
  }
  ParseState(const ParseState&) = delete;
  ParseState& operator=(const ParseState&) = delete;

  Cursor& cursor() { return cursor_; }
  Arena& arena() const { return arena_; }

  bool at_end() const {
    return cursor_.p == input_end_ && cursor_.top == frames_;
  }
  bool is_past_limit() const { return exceeded_ != Limit::kNone; }

  // The end of the input: a wide load may go so far, past its own record.
  const char* readable_end() const { return input_end_; }

  // Strings -------------------------------------------------------------------

  // Unless it may be aliased, the input is copied a window at a time, which is
  // quicker than a copy for each string, and leaves out what has no strings.
  // `text` is a part of the input that is not before any that was kept earlier.
  bool IsInWindow(std::string_view text) const {
    return ABSL_PREDICT_TRUE(text.data() + text.size() <= window_end_);
  }
  bool CopyWindow(std::string_view text) {
    return Copy({text.data(), WindowSize(text)});
  }
  // Short input is one window, which is copied before the first step.
  bool CopyIfShort() {
    const auto size = static_cast<size_t>(input_end_ - input_start_);
    return size > kLargestWindow || size == 0 || options_.alias_input ||
           !cursor_.layout->may_hold_strings() || Copy({input_start_, size});
  }

  // Whether `text` is in the window and is ASCII. So are most of the tags and
  // lengths between strings, so one scan serves all the strings up to the next
  // high byte.
  ABSL_ATTRIBUTE_ALWAYS_INLINE bool IsAsciiInWindow(std::string_view text) {
    const char* end = text.data() + text.size();
    if (ABSL_PREDICT_TRUE(end <= ascii_end_)) return true;
    if (ABSL_PREDICT_FALSE(end > window_end_)) return false;
    constexpr std::ptrdiff_t kLookAhead = 256;
    ascii_end_ =
        SkipAscii(text.data(), end + std::min(window_end_ - end, kLookAhead),
                  input_start_);
    return end <= ascii_end_;
  }

  // The bytes of a text in the window, where they last as long as the message.
  std::string_view StableCopy(std::string_view text) const {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return {reinterpret_cast<const char*>(
                reinterpret_cast<uintptr_t>(text.data()) + window_shift_),
            text.size()};
  }

  // Frames --------------------------------------------------------------------

  bool HasFrameAfter(const Frame* top) const {
    return ABSL_PREDICT_TRUE(top != last_frame_);
  }
  // Fails at the depth limit. The frames may move, and the cursor's with them.
  bool GrowFrames();

  // Required fields -----------------------------------------------------------

  // Notes a message if it lacks one at its end. A later record may still add
  // it.
  bool NoteIfIncomplete(const Layout& layout, Block& message);
  // Whether any of those still does. It may since have been replaced.
  bool HasIncomplete() const {
    return ABSL_PREDICT_FALSE(incomplete_ != nullptr) && AnyStillIncomplete();
  }

  // Memory --------------------------------------------------------------------

  // Makes room in the arena. The budget is looked at when the arena grows, and
  // at the end.
  bool MakeRoom(size_t size) {
    return ABSL_PREDICT_TRUE(arena_.HasRoom(size)) || Grow(size);
  }
  // Charges what the parse has taken, and returns whether that was allowed.
  bool SettleBudget() {
    const bool within =
        (budget_ == nullptr &&
         ABSL_PREDICT_TRUE(taken() <= options_.limits.max_memory_bytes)) ||
        WithinBudget(0);
    if (budget_ != nullptr) budget_->Record(taken());
    return within;
  }

  // `ReserveList`, within the budget.
  List* Reserve(Block& block, const Field& field, size_t more);

  // Rare records --------------------------------------------------------------

  // Keeps the cursor's record, whose tag ends at `at`, and those that follow it
  // with numbers that the type lacks, as unknown fields. Returns their end.
  const char* SkipUnknown(uint32_t tag, const char* at);

  // Reads a well-formed packed run of a closed enum: its declared numbers into
  // the field's list, which has room for them, and the others as unknown
  // fields.
  bool ReadEnumRun(std::string_view run, Block& block, const Field& field);

  // Puts the entry that the cursor has come to the end of in its map.
  bool FinishEntry();
  // For an entry that is the outermost message, and so is in no map: makes an
  // undeclared value of a closed enum an unknown field of its own.
  void FinishLoneEntry(const Layout& layout, Block& entry);

  // The field is null if the cursor's item is unknown, incomplete or invalid.
  // It then goes to `SkipUnknown`, which refuses an invalid one.
  SetItem FindSetItem();

  // Errors --------------------------------------------------------------------

  // Why the cursor's record failed.
  absl::Status Diagnose() const;

 private:
  enum class Limit : uint8_t { kNone, kDepth, kMemory, kListSize };
  struct Incomplete;

  static constexpr size_t kLargestWindow = size_t{16} << 10;

  size_t WindowSize(std::string_view text);
  bool Copy(std::string_view window) {
    const size_t size = Arena::Aligned(window.size());
    if (!MakeRoom(size)) return false;
    char* copy = arena_.AllocateInRoom(size);
    copied_ += size;
    window_end_ = window.data() + window.size();
    window_shift_ = reinterpret_cast<uintptr_t>(copy) -
                    reinterpret_cast<uintptr_t>(window.data());
    std::memcpy(copy, window.data(), window.size());
    return true;
  }

  bool WithinBudget(size_t size);
  bool Grow(size_t size);
  size_t taken() const { return arena_.used() - used_before_; }
  MemoryBudget Budget() const;  // With what has been taken charged to it.
  size_t ExpectedNeed() const;
  bool AnyStillIncomplete() const;
  bool AddUnknown(Block& message, std::string_view records);
  int DepthLeft() const {
    return max_frames_ - static_cast<int>(cursor_.top - frames_);
  }
  absl::Status Cause(const Field* field) const;

  Cursor cursor_;
  Arena& arena_;
  const char* input_start_;
  const char* input_end_;
  const char* window_end_;      // In the input.
  const char* ascii_end_;       // From the last string on, and in the window.
  uintptr_t window_shift_ = 0;  // From the input to its copy, with wrapping.
  size_t window_size_ = 0;
  size_t copied_ = 0;  // In all windows.
  Frame* frames_;
  Frame* last_frame_;
  const Incomplete* incomplete_ = nullptr;
  Limit exceeded_ = Limit::kNone;
  int max_frames_;      // Besides the outermost.
  size_t used_before_;  // Of the arena.
  const ParseOptions& options_;
  MemoryBudget* budget_;                // Null if this parse is the whole call.
  const char* zero_type_id_ = nullptr;  // Why a MessageSet item was refused.
  std::array<Frame, Limits().max_depth + 1> few_frames_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_STATE_H_
