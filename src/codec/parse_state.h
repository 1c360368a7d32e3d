// What the parser's hot loop leaves in memory, and the rare things that it does
// out of line: unknown fields, growth, limits and errors.

#ifndef DYNPB_SRC_CODEC_PARSE_STATE_H_
#define DYNPB_SRC_CODEC_PARSE_STATE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/binary_options.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"
#include "src/wire/cpu.h"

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
             int depth);
  ParseState(const ParseState&) = delete;
  ParseState& operator=(const ParseState&) = delete;

  Arena& arena() const { return arena_; }
  CpuLevel cpu_level() const { return cpu_level_; }

  // Copies the input to the arena, unless strings may alias it, and returns
  // what is to be read. Either way a string is just a view of that.
  std::string_view PrepareInput();
  const char* readable_end() const { return readable_end_; }

  // Frames
  // ---------------------------------------------------------------------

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

  // Memory
  // ---------------------------------------------------------------------

  // The budget is looked at when the arena grows, and at the end.
  bool Afford(size_t size) {
    return ABSL_PREDICT_TRUE(arena_.HasRoom(size)) || WithinBudget(size);
  }
  bool WithinBudget(size_t size);

  // `ReserveList`, within the budget.
  List* Reserve(Block& block, const Field& field, size_t more);

  // Rare records
  // ---------------------------------------------------------------

  // Keeps the record at `p`, and those that follow it with numbers that the
  // type lacks, as unknown fields. Returns the position after them.
  const char* SkipUnknown(const char* p, const char* end, Block& message,
                          const Layout& layout, const Frame* top);
  bool KeepUnknown(Block& message, std::string_view records);

  // Reads a packed run of a closed enum, whose undeclared numbers are unknown.
  bool ReadEnumRun(std::string_view run, Block& message, const Field& field);

  // Puts `entry`, whose record ends at `end`, in the map that `frame` entered.
  bool FinishEntry(const Frame& frame, Block& entry, const char* end);

  // The field is null if the item at `p` is unknown or malformed.
  SetItem FindSetItem(const char* p, const char* end, const Layout& layout,
                      const Frame* top) const;

  // Errors
  // ---------------------------------------------------------------------

  // Why the record at `p` failed, in `message`, whose frame is `top`.
  absl::Status Diagnose(const char* p, const char* end, const Block& message,
                        const Layout& layout, const Frame* top) const;

 private:
  enum class Limit : uint8_t { kNone, kDepth, kMemory, kListSize };

  Frame* GrowFrames();
  int DepthLeft(const Frame* top) const {
    return max_frames_ - static_cast<int>(top - frames_);
  }
  absl::Status Cause(const char* p, const char* end, const Field* field,
                     const Frame* top) const;

  Arena& arena_;
  const char* readable_end_ = nullptr;
  Frame* frames_;
  Frame* last_frame_;
  uint64_t missing_ = 0;
  CpuLevel cpu_level_ = BestCpuLevel();
  Limit exceeded_ = Limit::kNone;
  int max_frames_;  // Besides the outermost.
  std::string_view input_;
  const ParseOptions& options_;
  size_t used_at_start_;
  size_t budget_;
  std::vector<Frame> many_frames_;
  std::array<Frame, Limits().max_depth + 1> few_frames_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_STATE_H_
