#include "src/message/list_storage.h"

#include <cstring>

namespace dynpb::internal {

List* List::Grow(List& list, size_t more, size_t element_size, Arena& arena) {
  if (more > kMaxSize - list.size) return nullptr;
  const size_t capacity = list.GrownCapacity(more);
  if (arena.TryExtend(reinterpret_cast<char*>(&list),
                      Bytes(list.capacity, element_size),
                      Bytes(capacity, element_size))) {
    list.capacity = static_cast<uint32_t>(capacity);
    return &list;
  }
  List* grown = New(capacity, element_size, arena);
  grown->size = list.size;
  std::memcpy(grown->data<char>(), list.data<char>(), list.size * element_size);
  return grown;
}

}  // namespace dynpb::internal
