#include "tests/support/stack.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tests/support/must.h"

namespace dynpb::test {

size_t MeasureStack(absl::FunctionRef<void()> call) {
  constexpr size_t kSize = size_t{64} << 20;
  void* const stack = mmap(nullptr, kSize, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
  if (stack == MAP_FAILED) Die("no memory for a stack");
  madvise(stack, kSize, MADV_NOHUGEPAGE);

  struct Task {
    absl::FunctionRef<void()> call;
    uintptr_t top;
  } task = {call, 0};
  const auto start = [](void* argument) -> void* {
    Task& task = *static_cast<Task*>(argument);
    task.top = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    task.call();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_t thread{};
  if (pthread_attr_init(&attributes) != 0 ||
      pthread_attr_setstack(&attributes, stack, kSize) != 0 ||
      pthread_create(&thread, &attributes, start, &task) != 0) {
    Die("cannot start a thread");
  }
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);

  // The kernel has given memory only to the pages that were touched.
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  std::vector<unsigned char> pages(kSize / page);
  if (mincore(stack, kSize, pages.data()) != 0) Die("mincore failed");
  const auto lowest = std::find_if(pages.begin(), pages.end(),
                                   [](unsigned char p) { return p & 1; });
  const uintptr_t bottom = reinterpret_cast<uintptr_t>(stack) +
                           static_cast<size_t>(lowest - pages.begin()) * page;
  munmap(stack, kSize);
  return task.top - bottom;
}

}  // namespace dynpb::test
