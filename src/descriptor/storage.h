// An arena for the descriptors and strings of a schema.

#ifndef DYNPB_SRC_DESCRIPTOR_STORAGE_H_
#define DYNPB_SRC_DESCRIPTOR_STORAGE_H_

#include <cstddef>
#include <memory>
#include <string_view>
#include <type_traits>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/internal/descriptor_data.h"
#include "src/descriptor/access.h"

namespace dynpb::internal {

// All that it returns keeps its address and lives as long as the storage.
class Storage {
 public:
  // What a storage takes for its first allocation, however small.
  static constexpr size_t kFirstBlockSize = size_t{4} << 10;

  Storage() = default;
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  ~Storage();

  // `count` value-initialized objects, which may be descriptors.
  template <typename T>
  absl::Span<T> NewArray(size_t count) {
    if (count == 0) return {};
    T* const array = Allocate<T>(count);
    for (size_t i = 0; i < count; ++i) DescriptorAccess::Construct(array + i);
    if constexpr (!std::is_trivially_destructible_v<T>) {
      cleanups_.push_back({array, count, [](void* objects, size_t size) {
                             std::destroy_n(static_cast<T*>(objects), size);
                           }});
    }
    return {array, count};
  }

  template <typename T>
  T* New() {
    return NewArray<T>(1).data();
  }

  template <typename T>
  absl::Span<const T> CopyArray(const std::vector<T>& values) {
    static_assert(std::is_trivially_destructible_v<T>);
    if (values.empty()) return {};
    T* const array = Allocate<T>(values.size());
    std::uninitialized_copy(values.begin(), values.end(), array);
    return {array, values.size()};
  }

  // `text` is under 4 GiB, as is every file of a schema.
  PoolString Copy(std::string_view text);

  // The name of `last` in `scope`, which is dotted, or empty for the root.
  QualifiedName Qualify(std::string_view scope, std::string_view last);

 private:
  struct Cleanup {
    void* objects;
    size_t count;
    void (*destroy)(void* objects, size_t count);
  };

  template <typename T>
  T* Allocate(size_t count) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): `T` may well be a pointer.
    return reinterpret_cast<T*>(AllocateBytes(count * sizeof(T), alignof(T)));
  }
  char* AllocateBytes(size_t size, size_t alignment);
  char* AddBlock(size_t size);

  std::vector<std::unique_ptr<char[]>> blocks_;
  std::vector<Cleanup> cleanups_;
  // Bytes [used_, capacity_) of `block_` are free.
  char* block_ = nullptr;
  size_t used_ = 0;
  size_t capacity_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_STORAGE_H_
