// Seeded property tests.

#include "tests/json/fixtures.h"
#include "tests/support/random.h"

namespace dynpb::test {
namespace {

JsonPrintOptions RandomStyle(Random& random) {
  JsonPrintOptions options;
  for (bool* option : {&options.use_proto_names, &options.enums_as_numbers,
                       &options.print_defaults, &options.unquoted_int64,
                       &options.html_safe, &options.deterministic}) {
    *option = random.OneIn(3);
  }
  options.indent = static_cast<int>(random.Below(3));
  return options;
}

void ExpectRoundTrip(const MessageDescriptor& type, Random& random) {
  const DynamicMessage message = RandomMessage(type, random, kPrintable);
  std::string json;
  ASSERT_OK(PrintJson(message, &json, RandomStyle(random)));
  DynamicMessage back(type);
  ASSERT_OK(ParseJson(json, &back)) << json;
  EXPECT_EQ(back, message) << json;
}

TEST(RoundTrip, EveryFieldTypeInEveryStyle) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    ExpectRoundTrip(seed % 2 == 0 ? Sink2() : Sink3(), random);
  }
}

TEST(RoundTrip, RandomSchemas) {
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Schema schema(RandomSchema(random));
    for (int i = 0; i < 4; ++i) ExpectRoundTrip(schema["Root"], random);
  }
}

TEST(RoundTrip, WhateverPrintsAlsoParses) {
  RandomMessageOptions options;
  options.invalid_utf8 = false;  // Two such map keys may print alike.
  int printed = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const MessageDescriptor& type = seed % 2 == 0 ? Sink2() : Sink3();
    std::string json;
    if (!PrintJson(RandomMessage(type, random, options), &json).ok()) continue;
    ++printed;
    EXPECT_OK(TryJson(type, json)) << seed;
  }
  EXPECT_GT(printed, 50);
}

TEST(RoundTrip, DamagedJsonIsRefusedOrStable) {
  constexpr std::string_view kMarks = "{}[]:,\"\\ 0-e.n\x01\xff";
  for (uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    std::string json = ToJson(RandomMessage(Sink3(), random, kPrintable));
    json[random.Below(json.size())] = random.Pick(kMarks);
    DynamicMessage message(Sink3());
    const absl::Status status = ParseJson(json, &message);
    if (status.ok()) {
      EXPECT_EQ(Reprinted(Sink3(), ToJson(message)), ToJson(message)) << seed;
    } else {
      EXPECT_TRUE(IsInvalid(status, ": $")) << seed;
    }
  }
}

}  // namespace
}  // namespace dynpb::test
