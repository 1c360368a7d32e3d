#include "tests/limits/work.h"

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "tests/support/heap.h"
#include "tests/support/must.h"

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#else
#define CALLGRIND_START_INSTRUMENTATION
#define CALLGRIND_ZERO_STATS
#define CALLGRIND_DUMP_STATS
#endif

namespace dynpb::test {
namespace {

// Reads the total of callgrind's latest dump, or 0 outside callgrind.
size_t DumpedInstructions() {
  static int dumps = 0;
  const char* const base = std::getenv("DYNPB_CALLGRIND_OUT");
  if (base == nullptr) return 0;
  const std::string path = absl::StrCat(base, ".", ++dumps);
  std::ifstream dump(path);
  std::remove(path.c_str());
  for (std::string line; std::getline(dump, line);) {
    absl::string_view rest = line;
    size_t total = 0;
    if (absl::ConsumePrefix(&rest, "totals:") &&
        absl::SimpleAtoi(rest, &total) && total > 0) {
      return total;
    }
  }
  Die("callgrind counted nothing in " + path);
}

struct Work {
  size_t heap_bytes;
  size_t instructions;
};

// On a new thread, so that no buffer is left from an earlier call.
Work Count(const std::function<void()>& call) {
  HeapUse use;
  std::thread([&] {
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_ZERO_STATS;
    use = MeasureHeap(call);
    CALLGRIND_DUMP_STATS;
  }).join();
  return {use.total_bytes, DumpedInstructions()};
}

}  // namespace

testing::AssertionResult GrowsLinearly(
    absl::FunctionRef<std::function<void()>(size_t size)> prepare) {
  constexpr size_t kSize = 300;
  const Work small = Count(prepare(kSize));
  const Work large = Count(prepare(10 * kSize));
  // Sorting and longer numbers cost a little more, and a buffer that doubles
  // may just have done so. Small work may fit in buffers that are there
  // already.
  if (large.instructions <= 16 * small.instructions &&
      large.heap_bytes <= 25 * small.heap_bytes + 100 * (10 * kSize)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "ten times the size took " << large.instructions
         << " instructions against " << small.instructions << ", and "
         << large.heap_bytes << " bytes against " << small.heap_bytes;
}

}  // namespace dynpb::test
