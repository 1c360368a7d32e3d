#include "src/protoscope/disassemble.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "src/wire/utf8.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::internal {
namespace {

using test::Repeat;
using test::Sink2;
using test::Sink3;
using test::Wire;

std::string Listing(std::string_view bytes,
                    const MessageDescriptor* type = nullptr,
                    bool explain = false) {
  DisassembleOptions options;
  options.type = type;
  options.explain = explain;
  std::string text;
  Disassemble(
      bytes, [&](std::string_view piece) { text.append(piece); }, options)
      .IgnoreError();
  return text;
}

TEST(DisassembleTest, TellsTheKindsOfValuesApartWithoutASchema) {
  for (const std::string source : {
           "1: 150",
           "1: -2",
           "1: {}",
           "1: 25.4\n2: 1.5i32\n3: 200i64\n4: -7i32\n5: 1.0e20\n6: -inf32",
           R"(1: {"hi"})",  // Also the record 13: 105.
           R"(1: {"PLAYERGROUP"})",
           R"(1: {"Grüße, \"世界\"\n"})",
           R"(1: {"\x1b[31mred alert\x1b[0m"})",
           R"(1: {"caf\xe9 au lait"})",
           "3: {\n  1: 150\n}",
           "3: {\n  1: {\"a string of 32 or more characters\"}\n}",  // All
                                                                     // text.
           "3: {\n  72295728: {\"/v1/shelves\"}\n}",
           "6: {3 270 86942}",
           "6: {1 -1 2}",
           "6: {1000 2000 3000 4000}",  // Also the records 125: and 375:.
           "6: {1.0i32 2.0i32 0.1i32}",
           "6: {1.0 2.5}\n7: {0.1 0.7}",
           "7: {`5b8efff798038103d269b633813fc60c`}",
           "8: !{\n  1: 2\n  9: !{\n  }\n}",
           "long-form:1 1: long-form:2 5\n2: long-form:1 {\"a\"}\n3: "
           "!{\nlong-form:1 }",
           "1: `ffffffffffffffffff7f`",
       }) {
    EXPECT_EQ(Listing(Wire(source)), source + "\n");
  }
}

TEST(DisassembleTest, ShowsAllThatIsGoodInBrokenInput) {
  for (const std::string source : {
           "1: 1\n2:VARINT  # error: truncated value at byte 3\n`96`",
           "0:VARINT  # error: field number 0 at byte 0\n`01`",
           "1:7  # error: invalid wire type (6 or 7) at byte 0",
           "# error: tag longer than 32 bits at byte 0\n`ffffffffff01`",
           "1:SGROUP\n  2:VARINT 5\n"
           "  3:EGROUP  # error: end of group that matches no start at byte 3",
           "1:SGROUP\n  # error: missing end of group at byte 1",
           "3:LEN 20  # error: length past the end of the message at byte 1 (6 "
           "left)\n"
           "  1: 7\n"
           "  2:LEN 9  # error: length past the end of the message at byte 5 "
           "(2 left)\n"
           "    \"Ad\"",
       }) {
    EXPECT_EQ(Listing(Wire(source)), source + "\n");
  }
}

TEST(DisassembleTest, ASchemaAddsNamesAndTypedValues) {
  for (const std::string source : {
           "17: -3z  # f_sint32",
           "4: 18446744073709551615  # f_uint64",
           "5: 4294967295  # f_int32 = -1",
           "8: true  # f_bool",
           "7: 4294967295i32  # f_fixed32",
           "2: 0x7fc00001i32  # f_float",
           "14: 2  # f_enum = TWO",
           "54: {1 -1}  # p_enum; ONE, MINUS",
           "57: {1z -1z}  # p_sint32",
           R"(9: {"\x08\x01"}  # f_string)",
           "12: {`0801`}  # f_bytes",
           "10: !{  # f_group\n  1: 1  # a\n}",
           "1005: 1  # [sink2.x_int32]",
           "300: 1  # unknown field",
           "5: 1.5  # unknown field: int32 f_int32 takes VARINT",
           "14: 9  # unknown field: the closed enum of f_enum lacks this value",
           "200: {  # any\n  1: {\"a/sink2.Item\"}  # type_url\n"
           "  2: {  # value\n    1: 5  # a\n  }\n}",
           "45: {  # p_int32; error: truncated value at byte 4\n  1\n  `80`\n}",
       }) {
    EXPECT_EQ(Listing(Wire(source), &Sink2()), source + "\n");
  }
}

// Each case marks with a "!" the lines that something overrides.
TEST(DisassembleTest, MarksExactlyWhatAParserOverrides) {
  for (const std::string marked : {
           "5: 1 #!\n5: 2 #!\n5: 3",
           "25: 1\n25: 2",
           "5: 1\n5: 1.5",
           "14: 1\n14: 9",
           "11: {\n5: 1 #!\n3: 1\n}\n11: {\n5: 2\n}",
           "10: !{\n1: 1 #!\n}\n10: !{\n1: 2\n}",
           "31: {\n5: 1\n}\n31: {\n5: 2\n}",
           "71: {} #!\n71: {} #!\n65: 1 #!\n71: {}",
           "71: { #!\n5: 1\n}\n65: 1 #!\n71: {\n5: 2\n}",
           "85: { #!\n1: {\"k\"}\n}\n85: {\n1: {\"j\"}\n}\n85: {\n1: "
           "{\"k\"}\n}",
           "105: {} #!\n105: {\n1: 0x100000000\n}",
           "94: {}\n94: {\n2: 9\n}",
       }) {
    const auto marks = [](const std::string& text, std::string_view mark) {
      std::string lines;
      for (size_t at = 0; (at = text.find(mark, at)) != std::string::npos;
           ++at) {
        Append(&lines, std::count(text.data(), text.data() + at, '\n'), " ");
      }
      return lines;
    };
    EXPECT_EQ(marks(Listing(Wire(marked), &Sink2()), "overridden"),
              marks(marked, "#!"))
        << marked;
  }
}

TEST(DisassembleTest, ExplainsEachByteAndPointsAtTheFirstBadOne) {
  EXPECT_EQ(
      Listing(Wire(R"(5: 150  5: 1  300: 3  11: {9: {"not UTF-8: \xff"}})"),
              &Sink3(),
              /*explain=*/true),
      R"(offset  bytes                    field:wire type, value
     0  28 96 01                 5:VARINT 150  # int32 f_int32; overridden by the record at byte 3
     3  28 01                    5:VARINT 1  # int32 f_int32
     5  e0 12 03                 300:VARINT 3  # unknown field; or -2z as sint64
     8  5a 0e                    11:LEN 14  # sink3.Sink f_message
    10  4a 0c                      9:LEN 12  # string f_string; error: invalid UTF-8 at byte 23
    12  6e 6f 74 20 55 54 46 2d      "not UTF-8: \xff"
    20  38 3a 20 ff

    19  2d 38 3a 20 ff
                    ^^ invalid UTF-8 at byte 23
)");
}

TEST(DisassembleTest, AlwaysAssemblesToTheSameBytes) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    test::Random random(seed);
    const MessageDescriptor& type = seed % 2 == 0 ? Sink2() : Sink3();
    std::string bytes = test::RandomEncoding(type, random) + random.Bytes();
    for (int damage = 0; damage < 4 && !bytes.empty(); ++damage) {
      for (const MessageDescriptor* schema : {&type, {}}) {
        const std::string listing = Listing(bytes, schema);
        ASSERT_EQ(Wire(listing), bytes) << "seed " << seed;
        ASSERT_TRUE(IsValidUtf8(Listing(bytes, schema, /*explain=*/true)));
        ASSERT_TRUE(std::none_of(listing.begin(), listing.end(), [](char c) {
          return absl::ascii_iscntrl(c) && c != '\n';
        }));
      }
      bytes[random.Below(bytes.size())] = static_cast<char>(random.Bits());
      if (random.OneIn(2)) bytes.resize(random.Below(bytes.size()));
    }
  }
}

TEST(DisassembleTest, FloatsOfEveryBitPatternReadBackExactly) {
  test::Random random(1);
  std::string source =
      "41: {0i64 1i64 -0.0 1.0e22 inf64} 42: {1i32 0x7f7fffffi32}";
  for (int i = 0; i < 2000; ++i) {
    Append(&source, " 1: ", random.Bits(), "i64 2: ", random.Bits() >> 32,
           "i32");
  }
  const std::string bytes = Wire(source);
  EXPECT_EQ(Wire(Listing(bytes, &Sink3())), bytes);
}

TEST(DisassembleTest, NestingPastTheLimitBecomesBytes) {
  constexpr size_t kDepth = 50'000;
  for (const char* open : {"11: {", "10: !{2: {", "7: !{"}) {
    const size_t braces = std::string_view(open).size() > 6 ? 2 : 1;
    const std::string bytes =
        Wire(Repeat(open, kDepth) + Repeat("}", braces * kDepth));
    for (const MessageDescriptor* schema : {&Sink2(), {}}) {
      const std::string listing = Listing(bytes, schema);
      EXPECT_LT(listing.size(), 20 * bytes.size());
      EXPECT_TRUE(Wire(listing) == bytes);
    }
    EXPECT_TRUE(test::IsPastLimit(Disassemble(bytes, [](std::string_view) {}),
                                  "max_depth"));
  }
}

}  // namespace
}  // namespace dynpb::internal
