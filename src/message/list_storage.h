// A growable array on an arena: the elements of a repeated field.

#ifndef DYNPB_SRC_MESSAGE_LIST_STORAGE_H_
#define DYNPB_SRC_MESSAGE_LIST_STORAGE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>

#include "absl/base/optimization.h"
#include "src/message/arena.h"

namespace dynpb::internal {

// The elements follow this head. Their type is that of the field's slot if it
// were singular, so a list of messages holds pointers, and they never move.
struct alignas(Arena::kAlignment) List {
  static constexpr size_t kMaxSize = UINT32_MAX;
  // Most lists are short, and one that is not is mostly much longer.
  static constexpr size_t kFirstCapacity = 2;
  static constexpr size_t kSecondCapacity = 8;

  static constexpr size_t Bytes(size_t capacity, size_t element_size) {
    return Arena::Aligned(sizeof(List) + capacity * element_size);
  }

  static List* New(size_t capacity, size_t element_size, Arena& arena) {
    return new (arena.AllocateAligned(Bytes(capacity, element_size)))
        List{0, static_cast<uint32_t>(capacity)};
  }

  // `list`, or a copy of it, with room for `more` elements. Returns null
  // if that would pass `kMaxSize`.
  static List* Reserve(List* list, size_t more, size_t element_size,
                       Arena& arena) {
    if (ABSL_PREDICT_TRUE(more <= list->capacity - list->size)) return list;
    return Grow(*list, more, element_size, arena);
  }
  static List* Grow(List& list, size_t more, size_t element_size, Arena& arena);
  // The capacity that `Grow` gives.
  size_t GrownCapacity(size_t more) const {
    return std::max(size + more,
                    std::clamp(size_t{size} * 2, kSecondCapacity, kMaxSize));
  }

  template <typename T>
  struct Range {
    T* begin() const { return first; }
    T* end() const { return last; }
    T* first;
    T* last;
  };

  template <typename T>
  T* data() {
    return reinterpret_cast<T*>(this + 1);
  }
  template <typename T>
  const T* data() const {
    return reinterpret_cast<const T*>(this + 1);
  }
  template <typename T>
  Range<const T> elements() const {
    return {data<T>(), data<T>() + size};
  }

  // For code that knows only the size of the elements.
  char* at(size_t index, size_t element_size) {
    return data<char>() + index * element_size;
  }
  const char* at(size_t index, size_t element_size) const {
    return data<char>() + index * element_size;
  }

  uint32_t size;
  uint32_t capacity;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_LIST_STORAGE_H_
