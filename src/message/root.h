// An outermost message, and the arena that holds everything below it.

#ifndef DYNPB_SRC_MESSAGE_TREE_H_
#define DYNPB_SRC_MESSAGE_TREE_H_

#include <cstddef>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// One allocation holds the tree, its root and the arena's first bytes, so a
// small message needs no other, and the root never moves.
class Tree {
 public:
  static Tree* New(const Layout& layout);
  static void Delete(Tree* tree);

  Arena& arena() { return arena_; }
  Block& root() { return *root_; }

  size_t used() const { return root_size_ + arena_.used(); }
  size_t reserved() const {
    return sizeof(Tree) + root_size_ + arena_.reserved();
  }
  bool Owns(const void* address) const {
    return address == root_ || arena_.Owns(address);
  }

  // Empties `message`, which is in this tree. For the root, that frees the
  // arena for reuse.
  void Clear(Block& message) {
    message = Block();
    if (&message == root_) arena_.Reset();
  }

  // What every parse that replaces a message does: clears it, calls
  // `merge(input)`, and clears it again if that fails. If `input` lives in this
  // tree, `merge` gets a copy that lives there after the clearing.
  using Merger = absl::FunctionRef<absl::Status(std::string_view)>;
  absl::Status Replace(Block& message, std::string_view input, Merger merge) {
    if (!input.empty() && arena_.Owns(input.data())) {
      return ReplaceFromItself(message, input, merge);
    }
    Clear(message);
    absl::Status status = merge(input);
    if (!status.ok()) Clear(message);
    return status;
  }

 private:
  absl::Status ReplaceFromItself(Block& message, std::string_view input,
                                 Merger merge);
  Tree(char* memory, size_t root_size, size_t buffer_size);

  Arena arena_;
  Block* root_;
  size_t root_size_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_TREE_H_
