#include "tests/support/heap.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

#include "absl/base/config.h"

namespace dynpb::test {
namespace {

struct Counters {
  size_t allocations = 0;
  size_t total = 0;
  int64_t live = 0;  // Negative if the thread frees what another allocated.
  int64_t peak = 0;
  size_t fail_at = SIZE_MAX;
};
thread_local Counters counters;
std::atomic<int64_t> held_by_all{0};

void Count(int64_t bytes) {
  counters.live += bytes;
  counters.peak = std::max(counters.peak, counters.live);
  held_by_all.fetch_add(bytes, std::memory_order_relaxed);
}

[[maybe_unused]] void* Allocate(size_t size, size_t alignment) {
  void* memory = nullptr;
  if (counters.allocations++ == counters.fail_at ||
      posix_memalign(&memory, std::max(alignment, alignof(std::max_align_t)),
                     std::max<size_t>(size, 1)) != 0) {
    throw std::bad_alloc();
  }
  counters.total += size;
  Count(static_cast<int64_t>(malloc_usable_size(memory)));
  return memory;
}

[[maybe_unused]] void Free(void* memory) {
  if (memory == nullptr) return;
  Count(-static_cast<int64_t>(malloc_usable_size(memory)));
  std::free(memory);
}

}  // namespace

HeapUse MeasureHeap(absl::FunctionRef<void()> call) {
  const Counters before = counters;
  counters.peak = counters.live;
  call();
  const HeapUse use = {counters.allocations - before.allocations,
                       counters.total - before.total,
                       static_cast<size_t>(counters.peak - before.live),
                       counters.live - before.live};
  counters.peak = std::max(counters.peak, before.peak);
  return use;
}

int64_t HeapBytesHeld() { return held_by_all.load(); }

bool FailAllocation(size_t index, absl::FunctionRef<void()> call) {
  const size_t failing = counters.allocations + index;
  counters.fail_at = failing;
  try {
    call();
  } catch (const std::bad_alloc&) {
    if (counters.allocations <= failing) throw;
  }
  counters.fail_at = SIZE_MAX;
  return counters.allocations > failing;
}

}  // namespace dynpb::test

// ThreadSanitizer's own versions cannot be replaced.
#ifndef ABSL_HAVE_THREAD_SANITIZER

using dynpb::test::Allocate;
using dynpb::test::Free;

// AddressSanitizer has its own of every form, so none is left to a default.
#define DYNPB_REPLACE(new_form, delete_form)                                   \
  void* operator new_form(size_t size) { return Allocate(size, 1); }           \
  void* operator new_form(size_t size, std::align_val_t alignment) {           \
    return Allocate(size, static_cast<size_t>(alignment));                     \
  }                                                                            \
  void* operator new_form(size_t size, const std::nothrow_t&) noexcept {       \
    try {                                                                      \
      return Allocate(size, 1);                                                \
    } catch (const std::bad_alloc&) {                                          \
      return nullptr;                                                          \
    }                                                                          \
  }                                                                            \
  void operator delete_form(void* memory) noexcept { Free(memory); }           \
  void operator delete_form(void* memory, size_t) noexcept { Free(memory); }   \
  void operator delete_form(void* memory, std::align_val_t) noexcept {         \
    Free(memory);                                                              \
  }                                                                            \
  void operator delete_form(void* memory, size_t, std::align_val_t) noexcept { \
    Free(memory);                                                              \
  }
DYNPB_REPLACE(new, delete)
DYNPB_REPLACE(new[], delete[])

#endif
