#include "tests/json/heap_meter.h"

#include <cstdlib>

#include "absl/base/config.h"

namespace {
thread_local size_t allocation_count = 0;
}  // namespace

#if defined(ABSL_HAVE_ADDRESS_SANITIZER) || defined(ABSL_HAVE_THREAD_SANITIZER)

// A sanitizer has its own `operator new`, and offers these in its place.
extern "C" size_t __sanitizer_get_current_allocated_bytes();
extern "C" int __sanitizer_install_malloc_and_free_hooks(
    void (*on_malloc)(const volatile void*, size_t),
    void (*on_free)(const volatile void*));

size_t dynpb::test::AllocationCount() {
  [[maybe_unused]] static const int installed =
      __sanitizer_install_malloc_and_free_hooks(
          [](const volatile void*, size_t) { ++allocation_count; },
          [](const volatile void*) {});
  return allocation_count;
}

size_t dynpb::test::HeapBytes() {
  return __sanitizer_get_current_allocated_bytes();
}

#else

#include <malloc.h>

// The array and `nothrow` forms call these.
void* operator new(size_t size) {
  ++allocation_count;
  void* memory = std::malloc(size);
  if (memory == nullptr) std::abort();
  return memory;
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept {
  std::free(memory);
}

size_t dynpb::test::AllocationCount() { return allocation_count; }

size_t dynpb::test::HeapBytes() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

#endif
