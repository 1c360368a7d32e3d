#include "tests/limits/confined.h"

#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <ctime>

#include "tests/support/stack.h"

namespace dynpb::test {
namespace {

// Lowers one of the process's soft limits while it lives.
class Cap {
 public:
  Cap(int resource, rlim_t most) : resource_(resource) {
    EXPECT_EQ(getrlimit(resource, &before_), 0);
    const rlimit capped = {std::min(most, before_.rlim_cur), before_.rlim_max};
    EXPECT_EQ(setrlimit(resource, &capped), 0);
  }
  Cap(const Cap&) = delete;
  Cap& operator=(const Cap&) = delete;
  ~Cap() { setrlimit(resource_, &before_); }

 private:
  int resource_;
  rlimit before_{};
};

}  // namespace

void RunConfined(void (*body)()) {
  // With room for the test's own frames and the thread's variables.
  constexpr size_t kStack = kMostStack + (size_t{16} << 10);
  constexpr rlim_t kSeconds = kSanitized ? 120 : 30;
  const Cap memory(RLIMIT_DATA, kSanitized ? RLIM_INFINITY : kGiB);
  const Cap time(RLIMIT_CPU,
                 static_cast<rlim_t>(std::clock() / CLOCKS_PER_SEC) + kSeconds);

  pthread_attr_t attributes;
  ASSERT_EQ(pthread_attr_init(&attributes), 0);
  ASSERT_EQ(pthread_attr_setstacksize(&attributes, kStack), 0);
  const auto start = [](void* function) -> void* {
    (*static_cast<void (**)()>(function))();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, start, &body), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

}  // namespace dynpb::test
