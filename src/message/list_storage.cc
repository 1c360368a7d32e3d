#include "src/message/list_storage.h"

#include <algorithm>
#include <cstring>

namespace dynpb::internal {

List* List::Grow(const List& list, size_t more, size_t element_size,
                 Arena& arena) {
  if (more > kMaxSize - list.size) return nullptr;
  const size_t doubled = std::clamp<size_t>(size_t{list.size} * 2, 8, kMaxSize);
  List* grown = New(std::max(list.size + more, doubled), element_size, arena);
  grown->size = list.size;
  std::memcpy(grown->data<char>(), list.data<char>(), list.size * element_size);
  return grown;
}

}  // namespace dynpb::internal
