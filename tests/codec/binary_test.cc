// The rules of the wire format. kitchen_sink.h says what the numbers are.

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/cord.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/wire.h"
#include "gtest/gtest.h"
#include "src/base/status.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

struct Rule {
  const char* name;
  const char* input;
  const char* output;  // Null where it is the input.
};

void CheckRules(const MessageDescriptor& type, const std::vector<Rule>& rules) {
  for (const auto& [name, input, output] : rules) {
    const DynamicMessage message = FromWire(type, input);
    const std::string expected = Wire(output == nullptr ? input : output);
    EXPECT_EQ(ToBytes(message), expected) << name;
    EXPECT_EQ(message.ByteSize(), expected.size()) << name;
  }
}

TEST(Binary, RulesOfBothSyntaxes) {
  const std::vector<Rule> rules = {
      {"every singular type", R"(1: 1.5 2: 2.5i32 3: -3 4: -1 5: -5 6: 6i64
         7: 7i32 8: true 9: {"é"} 11: {5: 1} 12: {`ff`} 13: 4294967295 14: -1
         15: -15i32 16: -16i64 17: -2147483648z 18: -18z)",
       nullptr},
      {"fields are written by number", "5: 1 3: 2 125: 3 4: 4",
       "3: 2 4: 4 5: 1 125: 3"},
      {"the last scalar wins", R"(5: 1 9: {"a"} 5: 2 9: {"b"})",
       R"(5: 2 9: {"b"})"},
      {"a varint is cut to its type",
       "5: 0x100000001 8: 256 13: -1 17: 0x100000003",
       "5: 1 8: 1 13: 4294967295 17: 3"},
      {"over-long forms are accepted",
       R"(long-form:4 5: long-form:9 1 9: long-form:4 {"a"})",
       R"(5: 1 9: {"a"})"},
      {"submessages merge", "11: {5: 1 3: 1 25: 1} 11: {5: 2 25: 2}",
       "11: {3: 1 5: 2 25: 1 25: 2}"},
      {"an empty submessage is present", "11: {} 31: {} 31: {}", nullptr},
      {"packed and unpacked records concatenate",
       "25: 1 45: 1 25: {2 3} 45: {2 300} 25: 4 45: 4 45: {5}",
       "25: 1 25: 2 25: 3 25: 4 45: {1 2 300 4 5}"},
      {"every packed type",
       R"(41: {1.5 2.5} 42: {1.5i32} 43: {-1 1 2} 45: {-1 1 2}
         48: {1 0} 53: {4294967295 1 2} 54: {1 -1} 57: {-1z 2147483647z 3z}
         58: {-9223372036854775808z 1z 2z})",
       nullptr},
      {"an empty run adds nothing", "45: {} 25: {} 54: {}", ""},
      {"the last oneof member wins", R"(65: 1 69: {"a"} 78: 0z)", "78: 0z"},
      {"a oneof member that returns starts empty",
       "71: {5: 1} 61: 1.0 71: {3: 1}", "71: {3: 1}"},
      {"the last entry for a key wins whole",
       R"(91: {1: {"k"} 2: {5: 1}} 91: {1: {"k"} 2: {3: 1}})",
       R"(91: {1: {"k"} 2: {3: 1}})"},
      {"an entry's parts default, and come in any order",
       R"(85: {} 85: {2: 1 3: 3 1: {"k"}} 91: {})",
       R"(85: {1: {} 2: 0} 85: {1: {"k"} 2: 1} 91: {1: {} 2: {}})"},
      {"signed keys sort as signed", "105: {1: 1 2: {}} 105: {1: -1 2: {}}",
       "105: {1: -1 2: {}} 105: {1: 1 2: {}}"},
      {"unknown fields keep their order and their bytes",
       "400: long-form:1 1 5: 1 300: !{1: {}} 301: 1i64",
       "5: 1 400: long-form:1 1 300: !{1: {}} 301: 1i64"},
      {"another wire type is unknown",
       "5: 1i32 9: 1 11: !{} 29: 1 45: 1i64 3: 1",
       "3: 1 5: 1i32 9: 1 11: !{} 29: 1 45: 1i64"},
      {"an unknown record displaces no member", "65: 1 69: 1", nullptr},
  };
  CheckRules(Sink2(), rules);
  CheckRules(Sink3(), rules);
}

TEST(Binary, RulesOfProto2) {
  CheckRules(
      Sink2(),
      {
          {"zero is present", "5: 0 9: {}", nullptr},
          {"strings are not checked", "9: {`ff`}", nullptr},
          {"groups merge", "10: !{1: 1} 10: !{2: {5: 1}}",
           "10: !{1: 1 2: {5: 1}}"},
          {"repeated groups", "30: !{} 30: !{1: 1}", nullptr},
          {"an undeclared number is unknown", "14: 1 14: 3 34: 999 34: 1000",
           "14: 1 34: 1000 14: 3 34: 999"},
          {"so it is in a run", "54: {1 3 2}", "54: {1 2} 54: 3"},
          {"and it displaces no member", "65: 1 74: 3", nullptr},
          {"and its map entry is unknown whole",
           R"(94: {1: {"k"} 2: 3} 125: 1)", R"(125: 1 94: {1: {"k"} 2: 3})"},
          {"extensions are fields", "1045: 1 1005: 1 5: 1 1005: 2",
           "5: 1 1005: 2 1045: {1}"},
          {"set items merge, with their parts in any order",
           "202: {1: !{3: {1: 1} 2: 100} 1: !{2: 100 3: {2: {}}}}",
           "202: {1: !{2: 100 3: {1: 1 2: {}}}}"},
          {"an item's type id is cut to 32 bits",
           "202: {1: !{2: 0x100000064 3: {}}}", "202: {1: !{2: 100 3: {}}}"},
          {"an item's part needs a tag of one byte",
           "202: {1: !{`9000` 0 2: 100 `9a00` {1: 1} 3: {}}}",
           "202: {1: !{2: 100 3: {}}}"},
          {"an unknown item is kept", "202: {1: !{2: 7 3: {1: 1}}}", nullptr},
      });
}

TEST(Binary, RulesOfProto3) {
  CheckRules(
      Sink3(),
      {
          {"zero is absent, also after another value",
           R"(5: 1 5: 0 9: {"a"} 9: {} 1: 0.0)", ""},
          {"negative zero is a value", "1: -0.0 2: -0.0i32", nullptr},
          {"zero is present where there is presence", "65: 0 125: 0", nullptr},
          {"enums are open", "14: 3 54: {3}", nullptr},
      });
}

TEST(Binary, ErrorsGiveThePathAndTheByte) {
  const std::pair<const char*, const char*> cases[] = {
      {"5:VARINT", "sink3.Sink.f_int32: truncated value at byte 1"},
      {"5: long-form:10 1", "sink3.Sink.f_int32: over-long varint at byte 1"},
      {"1:I64 1i32", "sink3.Sink.f_double: truncated value at byte 1"},
      {"11: {9:LEN 2 `61`} 5: 1",
       "sink3.Sink.f_message.f_string: length past the end of the message at "
       "byte 3"},
      {"11: {5:VARINT `80`} 5: 1",
       "sink3.Sink.f_message.f_int32: truncated value at byte 3"},
      {R"(31: {} 31: {29: {} 29: {"a" `ff`}})",
       "sink3.Sink.r_message[1].r_string[1]: invalid UTF-8 at byte 13"},
      {"85: {1: {`c0`}}", "sink3.Sink.m_int32[0].key: invalid UTF-8 at byte 5"},
      {"45: {1 `80`}", "sink3.Sink.p_int32: truncated value at byte 4"},
      {"47: {1i32 `00`}", "sink3.Sink.p_fixed32: truncated value at byte 7"},
      {"5: 1 0: 1", "sink3.Sink: field number 0 at byte 2"},
      {"5:7 1", "sink3.Sink.f_int32: invalid wire type (6 or 7) at byte 0"},
      {"11: {5:EGROUP}",
       "sink3.Sink.f_message: end of group that matches no start at byte 2"},
      {"300: 1 301:SGROUP", "sink3.Sink: missing end of group at byte 5"},
  };
  DynamicMessage message(Sink3());
  for (const auto& [input, error] : cases) {
    EXPECT_EQ(message.ParseFromString(Wire(input)),
              absl::InvalidArgumentError(error));
    EXPECT_TRUE(message.fields().empty());
  }
}

TEST(Binary, AGroupEndsWithItsOwnTagInsideItsParent) {
  DynamicMessage message(Sink2());
  EXPECT_TRUE(
      IsInvalid(message.ParseFromString(Wire("10:SGROUP 30:EGROUP")),
                "f_group: end of group that matches no start at byte 1"));
  EXPECT_TRUE(
      IsInvalid(message.ParseFromString(Wire("11: {10:SGROUP} 10:EGROUP")),
                "f_message.f_group: missing end of group at byte 3"));
  EXPECT_TRUE(
      IsInvalid(message.ParseFromString(Wire("10:SGROUP 2: {10:EGROUP}"))));
}

TEST(Binary, NoTypeIdOfASetItemIsZero) {
  for (const char* parts :
       {"2: 9 2: 0", "3: {} 2: 0", "2: 100 2: 0x100000000 3: {}"}) {
    EXPECT_TRUE(IsInvalid(DynamicMessage(Sink2()).ParseFromString(
                              Wire(absl::StrCat("202: {1: !{", parts, "}}"))),
                          "sink2.Sink.set: field number 0 at byte 6"));
  }
}

TEST(Binary, AMissingRequiredFieldFailsUnlessPartialIsAllowed) {
  const std::string input = Wire("31: {} 31: {201: {1: 1 2: {}}}");
  const char* error = "missing required field r_message[1].required.next.a";
  DynamicMessage message(Sink2());
  EXPECT_TRUE(IsInvalid(message.ParseFromString(input), error));

  ParseOptions partial;
  partial.allow_partial = true;
  ASSERT_OK(message.ParseFromString(input, partial));
  EXPECT_EQ(message.MissingRequiredFields(),
            std::vector<std::string>{"r_message[1].required.next.a"});
  std::string out = "as it was";
  EXPECT_TRUE(IsInvalid(message.SerializeToString(&out), error));
  EXPECT_EQ(out, "as it was");
}

TEST(Binary, RequiredFieldsAreJudgedAtTheEnd) {
  const Schema schema(R"(syntax = "proto2";
    message R { required int32 a = 1; }
    message M { optional R r = 1; map<int32, R> m = 2;
                oneof o { R x = 3; int32 y = 4; } })");
  DynamicMessage message(schema["M"]);
  EXPECT_OK(message.ParseFromString(Wire("1: {} 1: {1: 1} 3: {} 4: 1")));
  EXPECT_TRUE(
      IsInvalid(message.ParseFromString(Wire("2: {1: 1}")), "m[0].value.a"));
}

TEST(Binary, AWideTypeChecksRequiredFieldsBeyondItsOwnSlots) {
  std::string source =
      "syntax = 'proto2'; message M { required bool last = 99;";
  for (int i = 1; i < 99; ++i)
    absl::StrAppend(&source, "optional bool f", i, "=", i, ";");
  const Schema schema(source + "}");
  DynamicMessage message(schema["M"]);
  EXPECT_TRUE(IsInvalid(message.ParseFromString(Wire("1: 1")), "last"));
  EXPECT_OK(message.ParseFromString(Wire("99: 1")));
  EXPECT_OK(message.MergeFromString(Wire("1: 1")));
  ASSERT_OK(message.ClearField("last"));
  EXPECT_TRUE(IsInvalid(message.MergeFromString(Wire("1: 1")), "last"));
}

TEST(Binary, UnknownFieldsAreDroppedOnRequest) {
  const char* input = "300: 1 11: {5: 1 300: 1} 14: 3 54: {3}";
  ParseOptions options;
  options.discard_unknown_fields = true;
  DynamicMessage message(Sink2());
  ASSERT_OK(message.ParseFromString(Wire(input), options));
  EXPECT_EQ(ToBytes(message), Wire("11: {5: 1}"));

  DynamicMessage later = FromWire(Sink2(), input);
  later.DiscardUnknownFields();
  EXPECT_EQ(later, message);
}

TEST(Binary, StringsAliasTheInputOnlyOnRequest) {
  std::string input = Wire(R"(9: {"abc"})");
  ParseOptions aliased;
  aliased.alias_input = true;
  DynamicMessage alias(Sink3());
  DynamicMessage owner(Sink3());
  ASSERT_OK(alias.ParseFromString(input, aliased));
  ASSERT_OK(owner.ParseFromString(input));
  const DynamicMessage copy = alias;
  input.back() = 'X';
  EXPECT_EQ(ValueOf(alias.Get<std::string>("f_string")), "abX");
  EXPECT_EQ(ValueOf(owner.Get<std::string>("f_string")), "abc");
  EXPECT_EQ(copy, owner);
}

TEST(Binary, AMessageSerializesOverTheInputThatItAliases) {
  std::string bytes = Wire(R"(9: {"first"} 12: {"second"})");
  ParseOptions aliased;
  aliased.alias_input = true;
  DynamicMessage message(Sink3());
  ASSERT_OK(message.ParseFromString(bytes, aliased));
  ASSERT_OK(message.Set("f_int32", 1));
  ASSERT_OK(message.SerializeToString(&bytes));
  EXPECT_EQ(bytes, Wire(R"(5: 1 9: {"first"} 12: {"second"})"));
}

TEST(Binary, LongValuesKeepTheirPlacesEvenOverTheirOwnInput) {
  const std::string text = "{\"" + Repeat("0123456789", 500) + "\"}";
  const std::string original =
      Wire("9: " + text + " 11: {12: " + text + " 47: " + text +
           " 300: " + text + "} 29: {} 29: " + text);
  ParseOptions aliased;
  aliased.alias_input = true;
  for (const bool to_buffer : {false, true}) {
    std::string bytes = original + "  ";
    DynamicMessage message(Sink3());
    ASSERT_OK(
        message.ParseFromString({bytes.data(), original.size()}, aliased));
    ASSERT_OK(message.Set("f_int32", 1));
    ASSERT_OK(to_buffer
                  ? message.SerializeToBuffer(absl::MakeSpan(bytes)).status()
                  : message.SerializeToString(&bytes));
    EXPECT_EQ(bytes, Wire("5: 1") + original);
  }
}

TEST(Binary, ARowOfUnpackedNumbersStopsWhereItsRulesSay) {
  const std::string ones = Repeat("34: 1 ", 40);
  const std::string longs = Repeat("1023: -1 1023: 300 ", 20);
  EXPECT_EQ(ToBytes(FromWire(Sink2(), longs + ones + "34: 7 " + ones)),
            Wire(ones + ones + longs + "34: 7"));
  EXPECT_TRUE(IsInvalid(DynamicMessage(Sink2()).ParseFromString(
                            Wire(ones + "34: long-form:10 1")),
                        "r_enum: over-long varint at byte 122"));
}

TEST(Binary, RowsOfEveryLengthAndTagSizeKeepTheirValues) {
  const struct {
    std::string_view type, usual, odd;
  } kinds[] = {{"bool", "1", "0"},          {"sint32", "-3z", "-300z"},
               {"uint64", "127", "-1"},     {"E", "63", "64"},
               {"float", "1.5i32", "2i32"}, {"double", "1.5", "2i64"}};
  for (const auto& [type, usual, odd] : kinds) {
    for (const int number : {1, 16, 2048, 1 << 18, kMaxFieldNumber}) {
      const Schema schema(
          internal::Cat("enum E { A = 63; B = 64; } message M { repeated ",
                        type, " f = ", number, "; }"));
      const std::string one = Wire(internal::Cat(number, ": ", usual));
      const std::string other = Wire(internal::Cat(number, ": ", odd));
      for (size_t count = 0; count < 40; ++count) {
        const std::string row = Repeat(one, count) + other + Repeat(one, count);
        // On the heap and of the exact size, for the sake of ASan.
        const std::vector<char> input(row.begin(), row.end());
        DynamicMessage message(schema["M"]);
        ASSERT_OK(message.ParseFromString({input.data(), input.size()}));
        EXPECT_EQ(ValueOf(message.Get<ListView>("f")).size(), 2 * count + 1);
        EXPECT_EQ(ToBytes(message), row) << type << " " << number;
        EXPECT_FALSE(
            message.ParseFromString({input.data(), input.size() - 1}).ok());
      }
    }
  }
}

// Stretches of varints of one length each, from one byte to ten. Some end in
// zeros, and so are longer than they need be.
std::vector<std::string> RandomVarints(Random& random) {
  std::vector<std::string> varints;
  while (varints.size() < 100) {
    const size_t size = 1 + random.Below(10);
    for (size_t count = 1 + random.Below(12); count != 0; --count) {
      std::string& varint = varints.emplace_back();
      while (varint.size() + 1 < size) {
        varint += static_cast<char>(random.Bits() | 0x80);
      }
      varint += static_cast<char>(random.OneIn(8) ? 0 : random.Below(0x80));
    }
  }
  return varints;
}

TEST(Binary, ARowOfLongVarintsEqualsThePackedRun) {
  Random random(1);
  for (const char* type : {"bool", "int32", "sint32", "uint64", "sint64"}) {
    // The unknown field's tag differs only in its last byte.
    for (const auto& [number, unknown_number] : {std::pair(1, 2),
                                                 {16, 32},
                                                 {2048, 4096},
                                                 {1 << 18, 1 << 19},
                                                 {1 << 25, 1 << 26}}) {
      const Schema schema(
          absl::StrCat("message M { repeated ", type, " f = ", number, "; }"));
      const std::string tag = Wire(absl::StrCat(number, ":VARINT"));
      const std::string other =
          Wire(absl::StrCat(unknown_number, ": 1700000000"));
      for (int round = 0; round < 20; ++round) {
        std::string row, run, unknown;
        for (const std::string& varint : RandomVarints(random)) {
          if (random.OneIn(40)) {
            row += other;
            unknown += other;
          }
          row += tag + varint;
          run += varint;
        }
        const std::vector<char> input(row.begin(), row.end());
        DynamicMessage message(schema["M"]);
        ASSERT_OK(message.ParseFromString({input.data(), input.size()}));
        EXPECT_EQ(message,
                  FromWire(schema["M"],
                           absl::StrCat(number, ": {`",
                                        absl::BytesToHexString(run), "`} `",
                                        absl::BytesToHexString(unknown), "`")))
            << type << " " << number;
        EXPECT_FALSE(
            message.ParseFromString({input.data(), input.size() - 1}).ok());
      }
    }
  }
}

TEST(Binary, CordsAndBuffersCarryTheSameBytes) {
  const std::string bytes = Repeat(Wire(R"(29: {"some text"})"), 1000);
  absl::Cord pieces;
  for (size_t i = 0; i < bytes.size(); i += 1001) {
    pieces.Append(absl::Cord(absl::ClippedSubstr(bytes, i, 1001)));
  }
  ASSERT_FALSE(pieces.TryFlat());
  DynamicMessage message = FromWire(Sink3(), "5: 1");
  ASSERT_OK(message.ParseFromCord(pieces));
  absl::Cord cord("old");
  ASSERT_OK(message.SerializeToCord(&cord));
  EXPECT_EQ(cord, bytes);

  std::string buffer(bytes.size(), '?');
  EXPECT_TRUE(
      IsError(message.SerializeToBuffer({buffer.data(), buffer.size() - 1}),
              absl::StatusCode::kOutOfRange, "12000 bytes"));
  EXPECT_EQ(ValueOf(message.SerializeToBuffer(absl::MakeSpan(buffer))),
            bytes.size());
  EXPECT_EQ(buffer, bytes);

  ASSERT_OK(message.MergeFromCord(pieces));
  EXPECT_EQ(ToBytes(message), bytes + bytes);
}

TEST(Binary, OutputOfEverySizeSurvivesTheBufferGrowing) {
  for (size_t size = 1900; size < 2100; ++size) {
    const std::string bytes =
        Wire(absl::StrCat("10: !{2: {43: {-1 -1 -1}}} 30: !{} 30: !{} 32: {\"",
                          std::string(size, 'x'), "\"}"));
    DynamicMessage message(Sink2());
    ASSERT_OK(message.ParseFromString(bytes));
    ASSERT_EQ(ToBytes(message), bytes);
  }
}

TEST(Binary, AMapEntryOnItsOwnHoldsNoUndeclaredEnumValue) {
  const MessageDescriptor& type = *Sink2().FindField("m_enum")->message_type();
  EXPECT_EQ(ToText(FromWire(type, "2: 1")), "value: ONE");
  EXPECT_EQ(ToText(FromWire(type, "2: 9")), "2: 9");
}

TEST(Binary, ADepthLimitAboveTheDefaultHoldsExactly) {
  const std::string bytes = Wire(Repeat("11: {", 500) + Repeat("}", 500));
  ParseOptions options;
  options.limits.max_depth = 500;
  DynamicMessage message(Sink3());
  ASSERT_OK(message.ParseFromString(bytes, options));
  EXPECT_EQ(message.ByteSize(), bytes.size());
  options.limits.max_depth = 499;
  EXPECT_TRUE(
      IsPastLimit(message.ParseFromString(bytes, options), "max_depth"));
}

}  // namespace
}  // namespace dynpb::test
