// An outermost message, and the arena that holds everything below it.

#ifndef DYNPB_SRC_MESSAGE_ROOT_H_
#define DYNPB_SRC_MESSAGE_ROOT_H_

#include <cstddef>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// One allocation holds this, the message and the arena's first bytes, so a
// small message needs no other, and it never moves.
class Root {
 public:
  static Root* New(const Layout& layout);
  static void Delete(Root* root);

  Arena& arena() { return arena_; }
  Block& message() { return *message_; }

  size_t used() const { return message_size_ + arena_.used(); }
  size_t reserved() const {
    return sizeof(Root) + message_size_ + arena_.reserved();
  }
  bool Owns(const void* address) const {
    return address == message_ || arena_.Owns(address);
  }

  // Empties `message`, which is on this arena or is the outermost. For that
  // one, it frees the arena for reuse.
  void Clear(Block& message) {
    message = Block();
    if (&message == message_) arena_.Reset();
  }

  // What every parse that replaces a message does: clears it, calls
  // `merge(input)`, and clears it again if that fails or throws. `input` may
  // live on this arena, and then lasts as long as the new contents.
  template <typename Merge>
  absl::Status Replace(Block& message, std::string_view input, Merge&& merge) {
    message = Block();
    if (&message == message_) arena_.ResetAround(input);
    absl::Cleanup clear = [&] { Clear(message); };
    absl::Status status = merge(input);
    if (status.ok()) std::move(clear).Cancel();
    return status;
  }

 private:
  Root(char* memory, size_t message_size, size_t buffer_size);

  Arena arena_;
  Block* message_;
  size_t message_size_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_ROOT_H_
