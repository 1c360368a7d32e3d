#include "src/message/root.h"

#include <algorithm>
#include <new>

namespace dynpb::internal {
namespace {

// Enough for a request of a hundred bytes or so. For more, the parser can tell
// how much it needs, which a larger first allocation could only guess.
constexpr size_t kAllocationSize = 512;
constexpr size_t kSmallestBuffer = 128;

// The arena's buffer comes first, then the `Root`, then the message. That keeps
// the arena's position, which every allocation writes, out of any cache line
// that another thread's data may share.
size_t BufferSize(size_t message_size) {
  const size_t head = sizeof(Root) + message_size;
  return std::max(kAllocationSize, head + kSmallestBuffer) - head;
}

}  // namespace

Root::Root(char* memory, size_t message_size, size_t buffer_size)
    : arena_(memory, buffer_size),
      message_(new (memory + buffer_size + sizeof(Root)) Block()),
      message_size_(message_size) {}

Root* Root::New(const Layout& layout) {
  const size_t buffer_size = BufferSize(layout.size());
  char* memory = static_cast<char*>(
      ::operator new(buffer_size + sizeof(Root) + layout.size()));
  return new (memory + buffer_size) Root(memory, layout.size(), buffer_size);
}

void Root::Delete(Root* root) {
  if (root == nullptr) return;
  char* memory =
      reinterpret_cast<char*>(root) - BufferSize(root->message_size_);
  root->~Root();
  ::operator delete(memory);
}

}  // namespace dynpb::internal
