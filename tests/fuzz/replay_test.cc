#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gtest/gtest.h"
#include "tests/fuzz/target.h"
#include "tests/support/random.h"
#include "tests/support/stack.h"

namespace dynpb::fuzz {
namespace {

// In an allocation of its very size, so that a sanitizer sees a read past it.
void RunOn(const Target& target, std::string_view input) {
  const std::vector<char> copy(input.begin(), input.end());
  EXPECT_LE(test::MeasureStack([&] {
              target.run({copy.data(), copy.size()});
            }),
            test::kMostStack);
}

// A target asserts by ending the program.
void Replay(const Target& target) {
  const std::vector<std::string> seeds = target.seeds();
  ASSERT_FALSE(seeds.empty());
  RunOn(target, "");
  test::Random random(1);
  for (const std::string& seed : seeds) {
    RunOn(target, seed);
    for (int i = 0; i < 8; ++i) {
      std::string mutant = seed;
      const size_t at = random.Below(seed.size());
      RunOn(target, seed.substr(0, at));
      mutant[at] = random.Pick(seed);
      RunOn(target, mutant);
    }
  }
}

// The build names each target in DYNPB_REPLAY_ALL.
#define DYNPB_REPLAY(name) \
  TEST(FuzzSeeds, name) { Replay(targets::name); }
DYNPB_REPLAY_ALL

}  // namespace
}  // namespace dynpb::fuzz
