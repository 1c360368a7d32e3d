#include "dynpb/wire.h"

#include <cstdint>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

absl::Status ReadAll(std::string_view input, const Limits& limits = {}) {
  RecordReader reader(input, {limits});
  for (Record record; reader.Next(&record);) continue;
  return reader.status();
}

TEST(ZigZag, AlternatesSigns) {
  const std::pair<int64_t, uint64_t> cases[] = {{0, 0},
                                                {-1, 1},
                                                {1, 2},
                                                {INT64_MAX, UINT64_MAX - 1},
                                                {INT64_MIN, UINT64_MAX}};
  for (const auto& [value, coded] : cases) {
    EXPECT_EQ(ZigZagEncode(value), coded);
    EXPECT_EQ(ZigZagDecode(coded), value);
  }
}

TEST(RecordReader, GivesEachRecordWithItsPlace) {
  const std::string input =
      Wire(R"(1: 150 2: {"hi"} 3: 7i32 4: -1i64 5: !{ 6: !{} 1: 1 })");
  std::vector<Record> records;
  RecordReader reader(input);
  for (Record record; reader.Next(&record);) records.push_back(record);
  ASSERT_OK(reader.status());
  ASSERT_EQ(records.size(), 5);
  EXPECT_EQ(records[0].value, 150);
  EXPECT_EQ(records[1].payload, "hi");
  EXPECT_EQ(records[1].offset, 3);
  EXPECT_EQ(records[2].type, WireType::kFixed32);
  EXPECT_EQ(records[3].value, UINT64_MAX);
  EXPECT_EQ(records[4].number, 5);
  EXPECT_EQ(records[4].payload, Wire("6: !{} 1: 1"));
  EXPECT_EQ(records[4].bytes, Wire("5: !{ 6: !{} 1: 1 }"));
}

TEST(RecordReader, NamesTheFaultAndItsByte) {
  const std::pair<const char*, const char*> cases[] = {
      {"1: 1 `80`", "truncated value at byte 2"},
      {"1:VARINT `96`", "truncated value at byte 1"},
      {"1:I64 7i32", "truncated value at byte 1"},
      {"1: long-form:10 1", "over-long varint at byte 1"},
      {"1: long-form:5 {}", "over-long varint at byte 1"},
      {"long-form:5 1:VARINT 1", "tag longer than 32 bits at byte 0"},
      {"536870912: 1", "tag longer than 32 bits at byte 0"},
      {"1:LEN 3 `00`", "length past the end of the message at byte 1"},
      {"0: 1", "field number 0 at byte 0"},
      {"1:6", "invalid wire type (6 or 7) at byte 0"},
      {"1:EGROUP", "matches no start at byte 0"},
      {"1:SGROUP 2:EGROUP", "matches no start at byte 1"},
      {"1:SGROUP 2: 2", "missing end of group at byte 3"},
  };
  for (const auto& [input, error] : cases) {
    EXPECT_TRUE(IsInvalid(ReadAll(Wire(input)), error)) << input;
  }
}

TEST(RecordReader, GroupsNestUpToTheLimit) {
  Limits limits;
  limits.max_depth = 2;
  EXPECT_OK(ReadAll(Wire("1: !{ 1: !{} }"), limits));
  EXPECT_TRUE(IsPastLimit(ReadAll(Wire("1: !{ 1: !{ 1: !{} } }"), limits),
                          "max_depth"));
}

TEST(RecordWriter, WritesEachKind) {
  std::string out;
  RecordWriter writer(&out);
  writer.Varint(1, 150);
  writer.Fixed32(2, 7);
  writer.Fixed64(3, 8);
  writer.Bytes(kMaxFieldNumber, "hi");
  writer.Group(5, Wire("1: 1"));
  EXPECT_OK(writer.status());
  EXPECT_EQ(out,
            Wire(R"(1: 150 2: 7i32 3: 8i64 536870911: {"hi"} 5: !{1: 1})"));
}

TEST(RecordWriter, TakesAPayloadFromItsOwnOutput) {
  std::string out = Repeat("\x08\x01", 20);
  const std::string before = out;
  RecordWriter(&out).Bytes(2, out);
  EXPECT_EQ(out, before + "\x12\x28" + before);
}

TEST(RecordWriter, StopsAtABadNumber) {
  std::string out;
  RecordWriter writer(&out);
  writer.Varint(0, 1);
  writer.Varint(1, 1);
  EXPECT_TRUE(IsInvalid(writer.status(), "field number 0"));
  EXPECT_EQ(out, "");
}

}  // namespace
}  // namespace dynpb::test
