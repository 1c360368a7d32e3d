// The messages that the serializer is inside of.

#ifndef DYNPB_SRC_CODEC_WRITE_STACK_H_
#define DYNPB_SRC_CODEC_WRITE_STACK_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/base/optimization.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/extras.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"

namespace dynpb::internal {

// What is due once the fields at hand have been written.
enum class Then : uint32_t {
  kLength,     // The length and tag of a submessage.
  kGroupTag,   // The opening tag of a group.
  kItemStart,  // The front of a MessageSet's item.
  // These two stand for more of the same message, and are no level of nesting.
  kMoreFields,
  kItem,
  kStop,
};

struct WriteFrame {
  FieldSet rest;  // Where the serializer goes on afterwards.
  const Field* field;
  size_t size_after;  // Of the output that follows the message.
  // The elements of a list that are still to be written.
  const Block* const* elements;
  uint32_t count;
  Then then;
};

// The serializer holds the top frame itself. A call that takes it returns it,
// since the frames may move.
class WriteStack {
 public:
  explicit WriteStack(int max_depth) : most_(static_cast<size_t>(max_depth)) {
    frames_->then = Then::kStop;
    SetStop();
  }
  WriteStack(const WriteStack&) = delete;
  WriteStack& operator=(const WriteStack&) = delete;

  WriteFrame* bottom() { return frames_; }

  // Whether there is room for a level of nesting after `top`.
  bool HasRoom(const WriteFrame* top) const {
    return ABSL_PREDICT_TRUE(top != stop_);
  }
  // Makes that room. Fails at the depth limit.
  bool Reserve(WriteFrame*& top) {
    if (HasRoom(top)) return true;
    top = Grow(top);
    return top != nullptr;
  }
  bool is_too_deep() const { return is_too_deep_; }

  // Pushes a frame for each part of a message that `HasPages`.
  WriteFrame* PushParts(const Layout& layout, const Block& message,
                        WriteFrame* top);
  // Tells that one of those has been popped.
  void PartPopped() {
    --most_;
    SetStop();
  }

  // The entries in the order of their keys. They last as long as this does.
  const Block* const* SortedEntries(const Field& map, const List& entries);

 private:
  static constexpr size_t kFewFrames = 128;

  // What few messages need.
  struct Heap {
    Arena arena;
    std::vector<const Block*> sorted;
  };

  void SetStop() { stop_ = frames_ + std::min(most_, capacity_ - 1); }
  WriteFrame* Grow(WriteFrame* top);
  Heap& heap();

  WriteFrame* stop_;
  WriteFrame* frames_ = few_frames_;
  size_t capacity_ = kFewFrames;
  size_t most_;  // Frames above the bottom: the depth limit, and the parts.
  bool is_too_deep_ = false;
  std::unique_ptr<Heap> heap_;
  WriteFrame few_frames_[kFewFrames];
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_WRITE_STACK_H_
