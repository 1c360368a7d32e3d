// Laws that hold for every schema and message, tried on seeded random ones.

#include <cstdint>
#include <string>
#include <vector>

#include "dynpb/dynamic_message.h"
#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

template <typename Law>
void ForRandomTypes(Law law) {
  for (uint64_t seed = 0; seed < 150 && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Schema schema(RandomSchema(random));
    for (int i = 0; i < 4; ++i) law(schema["Root"], random);
    law(seed % 2 == 0 ? Sink2() : Sink3(), random);
  }
}

absl::StatusOr<DynamicMessage> Parsed(const MessageDescriptor& type,
                                      std::string_view bytes) {
  // An exact allocation, read in place, so that a sanitizer sees any overrun.
  const std::vector<char> input(bytes.begin(), bytes.end());
  ParseOptions options;
  options.allow_partial = options.alias_input = true;
  DynamicMessage message(type);
  DYNPB_RETURN_IF_ERROR(
      message.ParseFromString({input.data(), input.size()}, options));
  return DynamicMessage(message);
}

TEST(BinaryProperty, ARoundTripGivesAnEqualMessage) {
  ForRandomTypes([](const MessageDescriptor& type, Random& random) {
    const DynamicMessage message = RandomMessage(type, random);
    std::string bytes;
    ASSERT_OK(message.SerializeToString(&bytes));
    EXPECT_EQ(message.ByteSize(), bytes.size());
    DynamicMessage back(type);
    ASSERT_OK(back.ParseFromString(bytes));
    EXPECT_EQ(back, message);
    EXPECT_EQ(ToBytes(back), ToBytes(message));
  });
}

TEST(BinaryProperty, ParsingTwoMessagesJoinedEqualsMerging) {
  ForRandomTypes([](const MessageDescriptor& type, Random& random) {
    const DynamicMessage first = RandomMessage(type, random);
    const DynamicMessage second = RandomMessage(type, random);
    DynamicMessage merged = first;
    ASSERT_OK(merged.MergeFrom(second));
    EXPECT_EQ(ValueOf(Parsed(type, ToBytes(first) + ToBytes(second))), merged);
    DynamicMessage from_string = first;
    ASSERT_OK(from_string.MergeFromString(ToBytes(second)));
    EXPECT_EQ(from_string, merged);
  });
}

TEST(BinaryProperty, AnyEncodingMeansWhatItsCanonicalFormDoes) {
  ForRandomTypes([](const MessageDescriptor& type, Random& random) {
    ASSERT_OK_AND_ASSIGN(const DynamicMessage message,
                         Parsed(type, RandomEncoding(type, random)));
    EXPECT_EQ(ValueOf(Parsed(type, ToBytes(message))), message);
  });
}

TEST(BinaryProperty, AFailedMergeLeavesAValidMessage) {
  ParseOptions partial;
  partial.allow_partial = true;
  int failures = 0;
  ForRandomTypes([&](const MessageDescriptor& type, Random& random) {
    std::string bytes = RandomEncoding(type, random);
    if (bytes.empty()) return;
    bytes[random.Below(bytes.size())] = static_cast<char>(random.Bits());
    if (random.OneIn(2)) bytes.resize(random.Below(bytes.size()));
    DynamicMessage message = RandomMessage(type, random);
    const absl::Status status = message.MergeFromString(bytes, partial);
    EXPECT_EQ(status.ok(), Parsed(type, bytes).ok());
    if (!status.ok()) {
      EXPECT_TRUE(IsInvalid(status, " at byte "));
      ++failures;
    }
    EXPECT_EQ(ValueOf(Parsed(type, ToBytes(message))), message);
  });
  EXPECT_GT(failures, 100);
}

}  // namespace
}  // namespace dynpb::test
