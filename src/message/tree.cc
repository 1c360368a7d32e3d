#include "src/message/tree.h"

#include <new>
#include <string>

namespace dynpb::internal {

Tree::Tree(char* root, size_t root_size, size_t buffer_size)
    : arena_(root + root_size, buffer_size),
      root_(new (root) Block()),
      root_size_(root_size) {}

Tree* Tree::New(const Layout& layout) {
  // The largest size that allocators commonly serve from a per-thread cache.
  constexpr size_t kSize = 1024;
  static_assert(sizeof(Tree) + Layout::kMaxSize < kSize);
  char* memory = static_cast<char*>(::operator new(kSize));
  return new (memory) Tree(memory + sizeof(Tree), layout.size(),
                           kSize - sizeof(Tree) - layout.size());
}

void Tree::Delete(Tree* tree) {
  if (tree == nullptr) return;
  tree->~Tree();
  ::operator delete(tree);
}

absl::Status Tree::ReplaceFromItself(Block& message, std::string_view input,
                                     Merger merge) {
  const std::string saved(input);
  return Replace(message, saved, [&](std::string_view outside) {
    return merge(arena_.Copy(outside));
  });
}

}  // namespace dynpb::internal
