#include "tests/support/random.h"

#include <cstdint>
#include <set>
#include <string>

#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

TEST(RandomMessage, ReachesEveryFieldAndDependsOnlyOnTheSeed) {
  std::set<int> numbers;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Random twin(seed);
    const DynamicMessage message = RandomMessage(Sink3(), random);
    EXPECT_EQ(message, RandomMessage(Sink3(), twin));
    for (const PresentField& present : message.fields()) {
      numbers.insert(present.field.number());
    }
  }
  EXPECT_EQ(numbers.size(), Sink3().fields().size());
}

TEST(RandomEncoding, ParsesButIsSeldomCanonical) {
  int canonical = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Schema schema(RandomSchema(random));
    const std::string bytes = RandomEncoding(schema["Root"], random);
    DynamicMessage message(schema["Root"]);
    ASSERT_OK(message.ParseFromString(bytes)) << seed;
    if (ToBytes(message) == bytes) ++canonical;
  }
  EXPECT_LT(canonical, 100);
}

}  // namespace
}  // namespace dynpb::test
