#include <cstddef>
#include <memory>
#include <string>

#include "gtest/gtest.h"
#include "tests/support/heap.h"
#include "tests/support/stack.h"

namespace dynpb::test {
namespace {

// Keeps the compiler from removing the memory at `address`.
void Escape(const void* address) {
  asm volatile("" : : "r"(address) : "memory");
}

TEST(Heap, ThePeakIsTheMostHeldAtOnce) {
  std::string kept;
  const HeapUse use = MeasureHeap([&] {
    for (int i = 0; i < 3; ++i) Escape(std::string(10000, 'x').data());
    kept.assign(1000, 'x');
  });
  EXPECT_EQ(use.allocations, 4U);
  EXPECT_NEAR(use.total_bytes, 31000, 100);
  EXPECT_NEAR(use.peak_bytes, 10000, 100);
  EXPECT_NEAR(use.kept_bytes, 1000, 100);
}

TEST(Heap, EachAllocationFailsInTurn) {
  std::string reached;
  const auto call = [&] {
    for (const char step : {'a', 'b'}) {
      Escape(std::make_unique<int>().get());
      reached += step;
    }
  };
  for (size_t i = 0; FailAllocation(i, call); ++i) reached += '!';
  EXPECT_EQ(reached, "!a!ab");
}

TEST(Stack, AFrameIsMeasured) {
  const size_t used = MeasureStack([] {
    char frame[200000] = {};
    Escape(frame);
  });
  EXPECT_NEAR(used, 200000, 20000);
}

}  // namespace
}  // namespace dynpb::test
