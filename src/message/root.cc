#include "src/message/tree.h"

#include <new>
#include <string>

namespace dynpb::internal {
namespace {

// The largest size that allocators commonly serve from a per-thread cache.
constexpr size_t kAllocationSize = 1024;
static_assert(sizeof(Tree) + Layout::kMaxSize < kAllocationSize);

// The arena's buffer comes first, then the tree, then the root. That keeps the
// arena's position, which every allocation writes, out of any cache line that
// another thread's data may share.
size_t BufferSize(size_t root_size) {
  return kAllocationSize - sizeof(Tree) - root_size;
}

}  // namespace

Tree::Tree(char* memory, size_t root_size, size_t buffer_size)
    : arena_(memory, buffer_size),
      root_(new (memory + buffer_size + sizeof(Tree)) Block()),
      root_size_(root_size) {}

Tree* Tree::New(const Layout& layout) {
  char* memory = static_cast<char*>(::operator new(kAllocationSize));
  const size_t buffer_size = BufferSize(layout.size());
  return new (memory + buffer_size) Tree(memory, layout.size(), buffer_size);
}

void Tree::Delete(Tree* tree) {
  if (tree == nullptr) return;
  char* memory = reinterpret_cast<char*>(tree) - BufferSize(tree->root_size_);
  tree->~Tree();
  ::operator delete(memory);
}

absl::Status Tree::ReplaceFromItself(Block& message, std::string_view input,
                                     Merger merge) {
  const std::string saved(input);
  return Replace(message, saved, [&](std::string_view outside) {
    return merge(arena_.Copy(outside));
  });
}

}  // namespace dynpb::internal
