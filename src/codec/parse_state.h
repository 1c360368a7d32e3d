// What the parser's hot loop leaves in memory, and the rare things that it does
// out of line: unknown fields, growth, limits and errors.

#ifndef DYNPB_SRC_CODEC_PARSE_STATE_H_
#define DYNPB_SRC_CODEC_PARSE_STATE_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/binary_options.h"
#include "dynpb/internal/block.h"
#include "src/base/cpu.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/message/arena.h"
#include "src/message/arena_budget.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"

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
  ParseState(std::string_view input, Arena& arena, const ParseOptions& options,
             int depth, MemoryBudget& budget)
      : arena_(arena),
        input_(input),
        window_end_(options.alias_input ? readable_end() : input.data()),
        max_frames_(std::max(options.limits.max_depth, depth) - depth),
        options_(options),
        budget_(arena, budget) {
    frames_ = few_frames_.data();
    frames_->nesting = Nesting::kOutermost;
    last_frame_ = frames_ + std::min(max_frames_, Limits().max_depth);
    // Most messages take more than their wire size. For a huge one, growing
    // step by step costs next to nothing.
    arena.Expect(std::min(input.size() + input.size() / 8, size_t{1} << 20));
  }
  ParseState(const ParseState&) = delete;
  ParseState& operator=(const ParseState&) = delete;

  Arena& arena() const { return arena_; }
  CpuLevel cpu_level() const { return cpu_level_; }

  // The end of the input: a wide load may go so far, past its own record.
  const char* readable_end() const { return input_.data() + input_.size(); }

  // The same bytes, where they last as long as the message. `text` is a part of
  // the input that is not before any that was kept earlier.
  //
  // Unless it may be aliased, the input is copied a window at a time, which is
  // quicker than a copy for each string, and leaves out what has no strings.
  const char* StableCopy(std::string_view text) {
    if (ABSL_PREDICT_FALSE(text.data() + text.size() > window_end_)) {
      CopyWindow(text);
    }
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<const char*>(
        reinterpret_cast<uintptr_t>(text.data()) + window_shift_);
  }

  // Frames --------------------------------------------------------------------

  Frame* outermost() { return frames_; }
  // Returns false at the depth limit. The frames may move, and `top` with them.
  bool HasFrameAfter(Frame*& top) {
    if (ABSL_PREDICT_TRUE(top != last_frame_)) return true;
    Frame* moved = GrowFrames();
    if (moved != nullptr) top = moved;
    return moved != nullptr;
  }

  // Notes that some message may lack a required field, if `bits` is not zero.
  void NoteMissing(uint64_t bits) { missing_ |= bits; }
  bool may_lack_required() const { return missing_ != 0; }

  // Memory --------------------------------------------------------------------

  // The budget is looked at when the arena grows, and at the end.
  bool Afford(size_t size) {
    return ABSL_PREDICT_TRUE(arena_.HasRoom(size)) || WithinBudget(size);
  }
  bool WithinBudget(size_t size) {
    if (ABSL_PREDICT_TRUE(budget_.Afford(size))) return true;
    exceeded_ = Limit::kMemory;
    return false;
  }

  // `ReserveList`, within the budget.
  List* Reserve(Block& block, const Field& field, size_t more);

  // Rare records --------------------------------------------------------------

  // Keeps the record at `p`, whose tag ends at `at`, and those that follow it
  // with numbers that the type lacks, as unknown fields. Returns their end.
  const char* SkipUnknown(const char* p, uint32_t tag, const char* at,
                          const char* end, Block& message, const Layout& layout,
                          const Frame* top);

  // Reads a well-formed packed run of a closed enum: its declared numbers into
  // `list`, which has room for them, and the others as unknown fields.
  bool ReadEnumRun(std::string_view run, Block& message, const Field& field,
                   List& list);

  // Puts `entry`, whose record ends at `end`, in the map that `frame` entered.
  bool FinishEntry(const Frame& frame, Block& entry, const char* end);
  // For an entry that is the outermost message, and so is in no map: makes an
  // undeclared value of a closed enum an unknown field of its own.
  void FinishLoneEntry(const Layout& layout, Block& entry);

  // The field is null if the item at `p` is unknown, incomplete or invalid. It
  // then goes to `SkipUnknown`, which refuses an invalid one.
  SetItem FindSetItem(const char* p, const char* end, const Layout& layout,
                      const Frame* top);

  // Errors --------------------------------------------------------------------

  // Why the record at `p` failed, in `message`, whose frame is `top`.
  absl::Status Diagnose(const char* p, const char* end, const Block& message,
                        const Layout& layout, const Frame* top) const;

 private:
  enum class Limit : uint8_t { kNone, kDepth, kMemory, kListSize };

  void CopyWindow(std::string_view text);
  Frame* GrowFrames();
  bool AddUnknown(Block& message, std::string_view records);
  int DepthLeft(const Frame* top) const {
    return max_frames_ - static_cast<int>(top - frames_);
  }
  absl::Status Cause(const char* p, const char* end, const Field* field,
                     const Frame* top) const;

  Arena& arena_;
  std::string_view input_;
  const char* window_end_;      // In the input.
  uintptr_t window_shift_ = 0;  // From the input to its copy, with wrapping.
  Frame* frames_;
  Frame* last_frame_;
  uint64_t missing_ = 0;
  CpuLevel cpu_level_ = BestCpuLevel();
  Limit exceeded_ = Limit::kNone;
  int max_frames_;  // Besides the outermost.
  const ParseOptions& options_;
  mutable ArenaBudget budget_;
  const char* zero_type_id_ = nullptr;  // Why a MessageSet item was refused.
  std::vector<Frame> many_frames_;
  std::array<Frame, Limits().max_depth + 1> few_frames_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_STATE_H_
