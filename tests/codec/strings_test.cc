// Strings take different routes by their length and by their neighbours.

#include <cstddef>
#include <string>

#include "dynpb/dynamic_message.h"
#include "gtest/gtest.h"
#include "src/wire/varint.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

constexpr char kSource[] = R"(syntax = "proto3";
  message Texts { repeated string text = 1; }
  message Point { repeated fixed64 values = 1; }
  message Line { Point start = 1; })";

std::string Field1(const std::string& payload) {
  std::string record = "\x0a";
  internal::AppendVarint(payload.size(), &record);
  return record + payload;
}

// No two nearby stretches are alike, so a byte in the wrong place shows.
std::string Letters(size_t size) {
  std::string text(size, 0);
  for (size_t i = 0; i < size; ++i) {
    text[i] = static_cast<char>('!' + (size + i) % 89);
  }
  return text;
}

TEST(Strings, OfEveryLengthSurviveARoundTrip) {
  const Schema schema(kSource);
  DynamicMessage message(schema["Texts"]);
  std::string out;
  for (size_t size = 0; size < 9000; size += size < 300 ? 1 : 61) {
    const std::string wire = Repeat(Field1(Letters(size)), 5);
    ASSERT_OK(message.ParseFromString(wire));
    ASSERT_OK(message.SerializeToString(&out));
    ASSERT_EQ(out, wire) << size;
  }
}

TEST(Strings, ABadByteIsFoundAtAnyDistanceFromAnEarlierString) {
  const Schema schema(kSource);
  DynamicMessage message(schema["Texts"]);
  const std::string valid = Repeat(Field1(Letters(20)), 30);
  for (const bool alias : {false, true}) {
    ParseOptions options;
    options.alias_input = alias;
    for (size_t i = 0; i < valid.size(); ++i) {
      if (i % 22 < 2) continue;  // A tag or a length.
      std::string wire = valid;
      wire[i] = '\xff';
      ASSERT_TRUE(IsInvalid(message.ParseFromString(wire, options), "UTF-8"))
          << i;
    }
  }
}

TEST(Strings, InLongInputOutliveIt) {
  const Schema schema(kSource);
  const std::string wire = Repeat(Field1(Letters(20)), 5000);
  std::string input = wire;
  DynamicMessage message(schema["Texts"]);
  ASSERT_OK(message.ParseFromString(input));
  input.assign(input.size(), 'x');
  EXPECT_EQ(ToBytes(message), wire);
}

TEST(Strings, ATypeWithoutAnyCopiesOnlyItsUnknownFields) {
  const Schema schema(kSource);
  const std::string wire =
      Field1(Field1(Letters(8000))) + Wire(R"(2: {"unknown"})");
  std::string input = wire;
  DynamicMessage message(schema["Line"]);
  ASSERT_OK(message.ParseFromString(input));
  input.assign(input.size(), 'x');
  EXPECT_EQ(ToBytes(message), wire);
  EXPECT_LT(message.MemoryUsed(), 8200);
}

}  // namespace
}  // namespace dynpb::test
