#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gtest/gtest.h"
#include "tests/fuzz/target.h"
#include "tests/support/random.h"

namespace dynpb::fuzz {
namespace {

// In an allocation of its very size, so that a sanitizer sees a read past it.
void RunOn(const Target& target, std::string_view input) {
  const std::vector<char> copy(input.begin(), input.end());
  target.run({copy.data(), copy.size()});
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

TEST(FuzzSeeds, Binary) { Replay(targets::binary); }
TEST(FuzzSeeds, DescriptorSet) { Replay(targets::descriptor_set); }
TEST(FuzzSeeds, Frames) { Replay(targets::frames); }
TEST(FuzzSeeds, Json) { Replay(targets::json); }
TEST(FuzzSeeds, Proto) { Replay(targets::proto); }
TEST(FuzzSeeds, Protoscope) { Replay(targets::protoscope); }
TEST(FuzzSeeds, Routes) { Replay(targets::routes); }
TEST(FuzzSeeds, Selection) { Replay(targets::selection); }
TEST(FuzzSeeds, Text) { Replay(targets::text); }

TEST(FuzzSeeds, Differential) {
#ifdef DYNPB_HAVE_LIBPROTOBUF
  Replay(targets::differential);
#else
  GTEST_SKIP() << "libprotobuf is not installed";
#endif
}

}  // namespace
}  // namespace dynpb::fuzz
