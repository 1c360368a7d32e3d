#include "src/message/root.h"

#include <new>

namespace dynpb::internal {
namespace {

// The largest size that allocators commonly serve from a per-thread cache.
constexpr size_t kAllocationSize = 1024;
static_assert(sizeof(Root) + Layout::kMaxSize < kAllocationSize);

// The arena's buffer comes first, then the `Root`, then the message. That keeps
// the arena's position, which every allocation writes, out of any cache line
// that another thread's data may share.
size_t BufferSize(size_t message_size) {
  return kAllocationSize - sizeof(Root) - message_size;
}

}  // namespace

Root::Root(char* memory, size_t message_size, size_t buffer_size)
    : arena_(memory, buffer_size),
      message_(new (memory + buffer_size + sizeof(Root)) Block()),
      message_size_(message_size) {}

Root* Root::New(const Layout& layout) {
  char* memory = static_cast<char*>(::operator new(kAllocationSize));
  const size_t buffer_size = BufferSize(layout.size());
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
