#include "src/message/root.h"

#include <new>

namespace dynpb::internal {
namespace {

// Enough for a request of a hundred bytes or so. For more, the parser can tell
// how much it needs, which a larger first allocation could only guess.
constexpr size_t kBufferSize = 384;

}  // namespace

// The arena's buffer comes first, then the `Root`, then the message. That keeps
// the arena's position, which every allocation writes, out of any cache line
// that another thread's data may share.
Root::Root(char* memory, size_t message_size, size_t buffer_size)
    : arena_(memory, buffer_size),
      message_(new (memory + buffer_size + sizeof(Root)) Block()),
      message_size_(message_size) {}

Root* Root::New(const Layout& layout) {
  char* memory = static_cast<char*>(
      ::operator new(kBufferSize + sizeof(Root) + layout.size()));
  return new (memory + kBufferSize) Root(memory, layout.size(), kBufferSize);
}

void Root::Delete(Root* root) {
  if (root == nullptr) return;
  char* memory = reinterpret_cast<char*>(root) - kBufferSize;
  root->~Root();
  ::operator delete(memory);
}

}  // namespace dynpb::internal
