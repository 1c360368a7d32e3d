#include <initializer_list>
#include <limits>
#include <sstream>
#include <string>
#include <string_view>

#include "dynpb/text_format.h"
#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

std::string Print(MessageView message, const TextPrintOptions& options = {}) {
  std::string text = "replaced";
  EXPECT_OK(PrintText(message, &text, options));
  return text;
}

struct Printed {
  std::string_view wire;
  std::string_view text;
};

void ExpectPrinted(const MessageDescriptor& type,
                   std::initializer_list<Printed> cases) {
  for (const auto& [wire, text] : cases) {
    EXPECT_EQ(ToText(FromWire(type, wire)), text) << wire;
  }
}

TEST(PrintText, IndentsOneFieldOnEachLineByNumber) {
  EXPECT_EQ(
      Print(FromWire(Sink3(), "25: 1 25: 2 11: {11: {} 9: {\"a\"}} 5: 7")),
      "f_int32: 7\n"
      "f_message {\n"
      "  f_string: \"a\"\n"
      "  f_message {\n"
      "  }\n"
      "}\n"
      "r_int32: 1\n"
      "r_int32: 2\n");
  EXPECT_EQ(Print(DynamicMessage(Sink3())), "");
}

TEST(PrintText, SpellsEachKindOfScalar) {
  ExpectPrinted(
      Sink3(),
      {
          {"3: -9223372036854775808", "f_int64: -9223372036854775808"},
          {"4: -1", "f_uint64: 18446744073709551615"},
          {"7: -1i32 15: -1i32", "f_fixed32: 4294967295 f_sfixed32: -1"},
          {"17: -2z", "f_sint32: -2"},
          {"8: 2 128: 0", "f_bool: true d_bool: false"},
          {"14: -1 134: 9", "f_enum: MINUS d_enum: 9"},
          {"12: {`000a0d09222f275c3f7f80ff`}",
           R"(f_bytes: "\000\n\r\t\"/\'\\?\177\200\377")"},
          {"9: {`c3a9`}", R"(f_string: "\303\251")"},
      });
}

template <typename T>
void ExpectDigits(const char* field, T value, const std::string& digits) {
  DynamicMessage message(Sink2());
  ASSERT_OK(message.Set(field, value));
  EXPECT_EQ(ToText(message), field + (": " + digits));
}

TEST(PrintText, GivesFloatsTheDigitsOfProtoc) {
  ExpectDigits("f_float", 0.1F, "0.1");
  ExpectDigits("f_float", 1e6F, "1e+06");
  ExpectDigits("f_float", 1.234567F, "1.23456705");
  ExpectDigits("f_float", 1e-45F, "1.40129846e-45");
  ExpectDigits("f_float", std::numeric_limits<float>::max(), "3.40282347e+38");
  ExpectDigits("f_float", -std::numeric_limits<float>::quiet_NaN(), "nan");
  ExpectDigits("f_double", -0.0, "-0");
  ExpectDigits("f_double", 1e14, "100000000000000");
  ExpectDigits("f_double", 1e15, "1e+15");
  ExpectDigits("f_double", 1 / 3.0, "0.33333333333333331");
  ExpectDigits("f_double", 5e-324, "4.94065645841247e-324");
  ExpectDigits("f_double", std::numeric_limits<double>::max(),
               "1.7976931348623157e+308");
  ExpectDigits("f_double", -std::numeric_limits<double>::infinity(), "-inf");
}

TEST(PrintText, SortsMapsAndShowsBothPartsOfAnEntry) {
  ExpectPrinted(
      Sink3(),
      {
          {"105: {1: 2} 105: {1: -1} 105: {1: 2 2: {\"b\"}}",
           R"(k_int32 { key: -1 value: "" } k_int32 { key: 2 value: "b" })"},
          {"91: {}", R"(m_message { key: "" value { } })"},
      });
}

TEST(PrintText, NamesGroupsExtensionsAndItems) {
  ExpectPrinted(
      Sink2(),
      {
          {"10: !{1: 1}", "F_group { a: 1 }"},
          {"1005: 1 1010: !{}", "[sink2.x_int32]: 1 [sink2.x_group] { }"},
          {"202: {1: !{2: 100 3: {1: 1}}}", "set { [sink2.Item] { a: 1 } }"},
          {"202: {1: !{2: 99 3: {1: 1}}}", "set { 99 { 1: 1 } }"},
      });
}

TEST(PrintText, NamesADelimitedFieldForItsTypeOnlyIfItLooksLikeAGroup) {
  const Schema schema(R"(
    edition = "2023";
    option features.message_encoding = DELIMITED;
    message Outer {}
    message M {
      message Inner {}
      Inner inner = 1;
      Inner other = 2;
      Outer outer = 3;
    })");
  ExpectPrinted(schema["M"],
                {{"1: !{} 2: !{} 3: !{}", "Inner { } other { } outer { }"}});
}

TEST(PrintText, ShowsUnknownFieldsLastAndGuessesSubmessages) {
  ExpectPrinted(
      Sink2(),
      {
          {"301: -1 5: 1 300: 2",
           "f_int32: 1 301: 18446744073709551615 300: 2"},
          {"300: 10i32 300: 10i64", "300: 0x0000000a 300: 0x000000000000000a"},
          {"300: {} 300: {\"text\"}", R"(300: "" 300: "text")"},
          {"300: {1: {2: 3}} 300: !{1: !{}}",
           "300 { 1 { 2: 3 } } 300 { 1 { } }"},
          {"300: {1:SGROUP 2:EGROUP}", R"(300: "\013\024")"},
          {"300: {1:EGROUP}", R"(300: "\014")"},
          {"300: {long-form:8 8 1}", "300 { 1: 1 }"},
          {"14: 9 14: 1i32", "14: 9 14: 0x00000001"},
          {"14: 0xfffffffe", "14: 18446744073709551614"},
      });
}

TEST(PrintText, GuessesTenLevelsOfSubmessages) {
  const std::string wire = Repeat("300: {", 11) + "1: 1" + Repeat("}", 11);
  EXPECT_EQ(ToText(FromWire(Sink3(), wire)),
            Repeat("300 { ", 10) + R"(300: "\010\001")" + Repeat(" }", 10));
}

TEST(PrintText, UnescapedUtf8SparesOnlyHarmlessCharactersOfStrings) {
  TextPrintOptions options;
  options.unescaped_utf8 = true;
  EXPECT_EQ(
      Print(FromWire(Sink2(), "9: {`c3a9ffc29b1bc3`} 12: {`c3a9`}"), options),
      "f_string: \"\u00e9\\377\\302\\233\\033\\303\"\n"
      "f_bytes: \"\\303\\251\"\n");
}

TEST(PrintText, ExpandsOnlyAnAnyThatParsesBack) {
  TextPrintOptions options;
  options.expand_any = true;
  options.single_line = true;
  const Printed cases[] = {
      {R"(1: {"a/sink3.Sink"} 2: {5: 1})", "[a/sink3.Sink] { f_int32: 1 }"},
      {R"(1: {"a/sink3.Sink"} 3: 1)", "[a/sink3.Sink] { } 3: 1"},
      {R"(1: {"a/sink3.Sink"} 2: {"("})",
       R"(type_url: "a/sink3.Sink" value: "(")"},
      {R"(1: {"a/Nope"})", R"(type_url: "a/Nope")"},
      {R"(1: {"a]/sink3.Sink"})", R"(type_url: "a]/sink3.Sink")"},
      {R"(1: {"/sink3.Sink"})", R"(type_url: "/sink3.Sink")"},
      {"", ""},
  };
  const auto& any = *KitchenSinkPool().FindMessage("google.protobuf.Any");
  for (const auto& [wire, text] : cases) {
    EXPECT_EQ(Print(FromWire(any, wire), options), text);
  }
}

TEST(PrintText, AsksTheCallerForTheTypeOfAnAny) {
  const Schema other("syntax = 'proto3'; message Other { int32 a = 1; }");
  TextPrintOptions options;
  options.expand_any = true;
  options.single_line = true;
  options.find_any_type = [&](std::string_view url) {
    return url == "a/b" ? &other["Other"] : nullptr;
  };
  EXPECT_EQ(Print(FromWire(Sink3(), R"(200: {1: {"a/b"} 2: {1: 1}})"), options),
            "any { [a/b] { a: 1 } }");
}

TEST(PrintText, AFailureLeavesTheOutputAlone) {
  TextPrintOptions options;
  options.limits.max_depth = 1;
  std::string text = "kept";
  EXPECT_TRUE(
      IsPastLimit(PrintText(FromWire(Sink3(), "11: {11: {}}"), &text, options),
                  "max_depth"));
  EXPECT_EQ(text, "kept");
}

TEST(PrintText, MayReplaceTheStringThatTheMessageAliases) {
  std::string buffer = Wire(R"(9: {"long enough to live on the heap"})");
  ParseOptions options;
  options.alias_input = true;
  DynamicMessage message(Sink3());
  ASSERT_OK(message.ParseFromString(buffer, options));
  ASSERT_OK(PrintText(message, &buffer));
  EXPECT_EQ(buffer, "f_string: \"long enough to live on the heap\"\n");
}

TEST(DebugString, HidesRedactedFieldsWhereverTheyAre) {
  const Schema schema(R"(
    syntax = "proto3";
    import "google/protobuf/any.proto";
    message M {
      string name = 1;
      string password = 2 [debug_redact = true];
      repeated M secrets = 3 [debug_redact = true];
      M next = 4;
      google.protobuf.Any any = 5;
    })");
  const Printed cases[] = {
      {R"(1: {"a"} 2: {"b"})", R"(name: "a" password: [REDACTED])"},
      {"3: {} 3: {}", "secrets: [REDACTED]"},
      {R"(4: {2: {"b"}})", "next { password: [REDACTED] }"},
      {"2: 1234 6: 1", "2: [REDACTED] 6: 1"},
      {R"(5: {1: {"a/M"} 2: {2: {"b"}}})",
       "any { [a/M] { password: [REDACTED] } }"},
      {R"(5: {1: {"a/M"} 2: {2: {"b"} `ff`}})",
       R"(any { type_url: "a/M" value: [REDACTED] })"},
  };
  for (const auto& [wire, text] : cases) {
    const DynamicMessage message = FromWire(schema["M"], wire);
    EXPECT_EQ(message.DebugString(), text);
    EXPECT_EQ((std::ostringstream() << message).str(), text);
    EXPECT_EQ(testing::PrintToString(message), text);
    EXPECT_EQ(ToText(message).find("REDACTED"), std::string::npos);
  }
}

TEST(DebugString, AnEnumValueInAnOptionCanStandForDebugRedact) {
  const Schema schema(R"(
    syntax = "proto2";
    import "google/protobuf/descriptor.proto";
    enum Level { PUBLIC = 0; SECRET = -1 [debug_redact = true]; }
    enum Other { NONE = 0; SAME_NUMBER = -1; }
    message Policy { repeated Level levels = 1 [packed = true]; }
    extend google.protobuf.FieldOptions {
      optional Level level = 50000;
      optional Policy policy = 50001;
      optional Other other = 50002;
    }
    message M {
      optional int32 a = 1 [(level) = PUBLIC, (other) = SAME_NUMBER];
      optional int32 b = 2 [(level) = SECRET];
      optional int32 c = 3 [(policy) = { levels: [PUBLIC, SECRET] }];
    })");
  EXPECT_EQ(FromWire(schema["M"], "1: 1 2: 2 3: 3").DebugString(),
            "a: 1 b: [REDACTED] c: [REDACTED]");
}

TEST(DebugString, LeavesOutWhatIsTooDeep) {
  DynamicMessage message(Sink3());
  MessageRef innermost = &message;
  for (int i = 0; i < 200; ++i) {
    innermost = ValueOf(innermost.Mutable("f_message"));
  }
  EXPECT_EQ(message.DebugString(),
            Repeat("f_message { ", 101) + "..." + Repeat(" }", 101));
}

}  // namespace
}  // namespace dynpb::test
