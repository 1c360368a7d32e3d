#include "src/gateway/framing/gzip.h"

#include <cstddef>
#include <string>
#include <string_view>

#include "gtest/gtest.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Inflate;

// 10,000 times "a", in either format.
std::string Gzipped() {
  return Wire(
      "`1f8b0800000000000203edc1010d000000c2a0acef5fc21c6e40010000000000"
      "000000c0bf0197d47e4610270000`");
}
std::string Zlibbed() {
  return Wire(
      "`789cedc1010d000000c2a0acef5fc21c6e40010000000000000000c0bf019fbb"
      "cde3`");
}

TEST(Gzip, ReadsBothFormatsAndSeveralMembers) {
  EXPECT_EQ(ValueOf(Inflate(Gzipped(), 10'000, "cap")), Repeat("a", 10'000));
  EXPECT_EQ(ValueOf(Inflate(Zlibbed(), 10'000, "cap")), Repeat("a", 10'000));
  EXPECT_EQ(ValueOf(Inflate(Gzipped() + Gzipped(), 20'000, "cap")).size(),
            20'000U);
}

TEST(Gzip, StopsAtTheCap) {
  EXPECT_TRUE(IsPastLimit(Inflate(Gzipped(), 9'999, "cap"), "cap (9999)"));
  const std::string bomb = Repeat(Gzipped(), 10'000);
  const HeapUse use = MeasureHeap(
      [&] { EXPECT_TRUE(IsPastLimit(Inflate(bomb, 50'000, "cap"), "cap")); });
  EXPECT_LT(use.peak_bytes, 200'000U);
}

TEST(Gzip, RefusesWhatIsCutShortOrCorrupt) {
  const std::string whole = Gzipped();
  for (size_t size = 0; size < whole.size(); ++size) {
    EXPECT_TRUE(
        IsInvalid(Inflate(whole.substr(0, size), 10'000, "cap"), "cut short"));
  }
  EXPECT_TRUE(IsInvalid(Inflate(whole + "junk", 20'000, "cap"), "corrupt"));
  std::string wrong_sum = whole;
  wrong_sum[whole.size() - 5] ^= 1;
  EXPECT_TRUE(IsInvalid(Inflate(wrong_sum, 20'000, "cap"), "corrupt"));
}

}  // namespace
}  // namespace dynpb::test
