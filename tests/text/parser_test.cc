#include <initializer_list>
#include <string>
#include <string_view>

#include "dynpb/text_format.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/heap.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

struct Case {
  std::string_view text;
  std::string_view expected;
};

// `expected` is the message in Protoscope.
void ExpectParsed(const MessageDescriptor& type,
                  std::initializer_list<Case> cases,
                  const TextParseOptions& options = {}) {
  DynamicMessage message(type);
  for (const auto& [text, wire] : cases) {
    EXPECT_OK(ParseText(text, &message, options)) << text;
    EXPECT_EQ(message, FromWire(type, wire)) << text;
  }
}

// `expected` is a part of the error.
void ExpectRefused(const MessageDescriptor& type,
                   std::initializer_list<Case> cases,
                   const TextParseOptions& options = {}) {
  for (const auto& [text, error] : cases) {
    DynamicMessage message = FromWire(type, "999: 1");
    EXPECT_TRUE(IsInvalid(ParseText(text, &message, options), error)) << text;
    EXPECT_EQ(message, DynamicMessage(type)) << text;
  }
}

TEST(ParseText, ReadsIntegersInEveryBaseToTheEndsOfTheirRange) {
  ExpectParsed(Sink2(), {
                            {"r_int32: [10, 010, 0x10, - 0X1f, -0]",
                             "25: 10 25: 8 25: 16 25: -31 25: 0"},
                            {"f_int32: -2147483648", "5: -2147483648"},
                            {"f_sint64: -0x8000000000000000", "18: -1"},
                            {"f_uint64: 18446744073709551615", "4: -1"},
                        });
  ExpectRefused(Sink2(),
                {
                    {"f_int32: 2147483648",
                     "1:10: sink2.Sink.f_int32: integer out of range: it must "
                     "be from -2147483648 to 2147483647"},
                    {"f_int64: -9223372036854775809", "out of range"},
                    {"f_uint64: 18446744073709551616", "out of range"},
                    {"f_uint32: -0", "without a sign"},
                    {"f_int32: 1.0", "expected an integer"},
                    {"f_int32: +1", "expected an integer"},
                    {"f_int32: 08", "octal"},
                });
}

TEST(ParseText, ReadsFloatsInEverySpelling) {
  ExpectParsed(Sink2(),
               {
                   {"r_double: [1, .5, 2., 1e1, 3F, -0]",
                    "21: 1.0 21: 0.5 21: 2.0 21: 10.0 21: 3.0 21: -0.0"},
                   {"r_double: [INF, -Infinity, 1e999, 1e-999]",
                    "21: inf64 21: -inf64 21: inf64 21: 0.0"},
                   {"f_double: 18446744073709551616", "1: 0x1.0p64"},
                   {"f_float: NaN", "2: 0x7fc00000i32"},
                   {"r_float: [3.4028235677973366e38, 3.4028236e38]",
                    "22: 0x7f7fffffi32 22: inf32"},
               });
  ExpectRefused(Sink2(), {{"f_float: 0x1", "expected a decimal number"},
                          {"f_float: 01", "expected a decimal number"},
                          {"f_float: '1'", "expected a decimal number"}});
}

TEST(ParseText, ReadsBoolsAndEnums) {
  ExpectParsed(Sink2(), {{"r_bool: [true, True, t, 1, false, False, f, 0x0]",
                          "28: {1 1 1 1 0 0 0 0}"},
                         {"r_enum: [BIG, -1, 2]", "34: {1000 -1 2}"}});
  ExpectParsed(Sink3(), {{"f_enum: 9", "14: 9"}});
  ExpectRefused(Sink2(), {
                             {"f_bool: TRUE", "expected true or false"},
                             {"f_bool: 2", "from 0 to 1"},
                             {"f_enum: 9", "sink2.Color has no value 9"},
                             {"f_enum: MINOS", R"(did you mean "MINUS"?)"},
                             {"f_enum: 'ONE'", "the name or number"},
                         });
}

TEST(ParseText, JoinsAndUnescapesStrings) {
  ExpectParsed(Sink2(), {
                            {"f_string: 'a\"' # b\n \"c'\"", "9: {`61226327`}"},
                            {R"(f_bytes: "\1\x2\n\u00e9\U0001F600")",
                             "12: {`01020ac3a9f09f9880`}"},
                            {R"(f_string: "\377")", "9: {`ff`}"},
                        });
  ExpectParsed(Sink3(), {{R"(f_string: "\303" "\251")", "9: {`c3a9`}"}});
  ExpectRefused(
      Sink3(),
      {
          {R"(f_string: "\377")", "1:11: sink3.Sink.f_string: invalid UTF-8"},
          {R"(k_string { key: "\377" })", "invalid UTF-8"},
          {R"(f_bytes: "\ud800")", "surrogate"},
          {"f_string: 'a' 'b", "1:15: this string is not closed"},
          {"f_string: a", "expected a string"},
      });
}

TEST(ParseText, ReadsEveryFormOfMessageAndList) {
  ExpectParsed(
      Sink3(),
      {
          {"", ""},
          {"# Only a comment.", ""},
          {"f_message { f_int32: 1; }, d_message: < >;", "11: {5: 1} 131: {}"},
          {"r_message [{}, <>] r_message: {} r_int32: []",
           "31: {} 31: {} 31: {}"},
          {"p_int32: 1 p_int32: [2, 3]", "45: {1 2 3}"},
          {"m_int32: [{value: 1 key: 'a'}, {}, {key: 'a' value: 2}]",
           "85: {1: {\"a\"} 2: 2} 85: {}"},
      });
  ExpectRefused(Sink3(), {
                             {"f_message {", "expected \"}\", found the end"},
                             {"f_message { >", "expected \"}\", found \">\""},
                             {"}", "expected a field's name"},
                             {"f_int32 1", "expected \":\""},
                             {"f_int32: 1,,", "expected a field's name"},
                             {"f_int32: [1]", "expected an integer"},
                             {"f_message: [{}]", "expected \"{\""},
                             {"r_int32: [1,]", "expected an integer"},
                             {"r_int32: [1 2]", R"(expected "," or "]")"},
                             {"5: 1", "expected a field's name"},
                         });
}

TEST(ParseText, TakesASingularFieldOrAOneofOnce) {
  ExpectRefused(
      Sink2(),
      {
          {"f_int32: 0\n f_int32: 0", "2:2: sink2.Sink.f_int32 is given twice"},
          {"f_message {} f_message {}", "is given twice"},
          {"o_bool: f o_message {}", "cannot be given with o_bool"},
      });
}

TEST(ParseText, FindsGroupsExtensionsAndItemsByEitherName) {
  ExpectParsed(
      Sink2(),
      {
          {"R_group { a: 1 } r_group {}", "30: !{1: 1} 30: !{}"},
          {"[ sink2 . # Comment\n x_int32 ]: 1 [sink2.xr_bool]: [t]",
           "1005: 1 1028: 1"},
          {"set { [sink2.Item] {} }", "202: {1: !{2: 100 3: {}}}"},
          {"set { [sink2.Item.item] {} }", "202: {1: !{2: 100 3: {}}}"},
      });
  ExpectRefused(Sink2(),
                {
                    {"R_GROUP {}", "has no field"},
                    {"F_int32: 1", R"(did you mean "f_int32"?)"},
                    {"[sink2.Item.item] {}", "sink2.Sink has no extension"},
                    {"[a/sink2.Sink] {}", "has no extension"},
                    {"[.sink2.x_int32]: 1", "neither"},
                    {"[]: 1", "neither"},
                    {"[sink2.x_int32 # ]", "expected \"]\""},
                });
}

TEST(ParseText, PacksAnExpandedAny) {
  ExpectParsed(Sink3(),
               {
                   {"any { [a.b/%2F;/sink2.Sink]: < f_int32: 1 > }",
                    R"(200: {1: {"a.b/%2F;/sink2.Sink"} 2: {5: 1}})"},
                   {"any { [a/google.protobuf.Any] { [b/sink3.Sink] {} } }",
                    R"(200: {1: {"a/google.protobuf.Any"}
                             2: {1: {"b/sink3.Sink"}}})"},
               });
  ExpectRefused(Sink3(),
                {
                    {"any { [a/Nope] {} }", "1:7: unknown type \"a/Nope\""},
                    {"any { [/sink3.Sink] {} }", "neither"},
                    {"any { [a%2/sink3.Sink] {} }", "neither"},
                    {"any { [sink3.Sink] {} }", "has no extension"},
                    {"any { value: 'a' [a/sink3.Sink] {} }", "given twice"},
                    {"any { [a/sink3.Sink] {} type_url: '' }", "given twice"},
                });
}

TEST(ParseText, AsksTheCallerForTheTypeOfAnAny) {
  const Schema other("syntax = 'proto3'; message Other { int32 a = 1; }");
  TextParseOptions options;
  options.find_any_type = [&](std::string_view url) {
    return url == "a/b" ? &other["Other"] : nullptr;
  };
  ExpectParsed(Sink3(),
               {{"any { [a/b] { a: 1 } }", R"(200: {1: {"a/b"} 2: {1: 1}})"},
                {"any { [a/sink3.Sink] {} }", R"(200: {1: {"a/sink3.Sink"}})"}},
               options);
}

TEST(ParseText, WantsRequiredFieldsUnlessPartialIsAllowed) {
  constexpr std::string_view kInAny = "any { [a/sink2.Required] {} }";
  ExpectRefused(Sink2(), {{"required {}", "required.a"}, {kInAny, "required"}});
  TextParseOptions options;
  options.allow_partial = true;
  ExpectParsed(Sink2(),
               {{"required {}", "201: {}"},
                {kInAny, R"(200: {1: {"a/sink2.Required"}})"}},
               options);
}

TEST(ParseText, SkipsReservedNames) {
  const Schema schema(
      "syntax = 'proto3'; message M { int32 a = 1; reserved 'old'; }");
  ExpectParsed(schema["M"], {{"old: 1 old { b: [-inf, 'c'] } a: 1", "1: 1"}});
}

TEST(ParseText, SkipsUnknownFieldsOnRequestButChecksTheirSyntax) {
  TextParseOptions options;
  options.ignore_unknown_fields = true;
  ExpectParsed(Sink2(),
               {
                   {"a: -1.5 b: 'x' 'y'; c: WORD, f_int32: 1", "5: 1"},
                   {"a [{ b: [] [c.d] < [e/f] {} > }] [g.h]: 1", ""},
                   {"300: 0x01 301 { 1: 2 }", ""},
               },
               options);
  ExpectRefused(Sink2(),
                {{"a 1", "expected \":\" or \"{\""},
                 {"a: -word", "expected a value"},
                 {"a: [[1]]", "expected a value"},
                 {"a { 'b': 1 }", "expected a field's name"},
                 {"f_enum: NOPE", "has no value"}},
                options);
}

TEST(ParseText, ReplacesOnlyTheSubmessageThatItIsGiven) {
  DynamicMessage message = FromWire(Sink3(), "5: 1 11: {5: 2}");
  ASSERT_OK(ParseText("f_bool: true", ValueOf(message.Mutable("f_message"))));
  EXPECT_EQ(message, FromWire(Sink3(), "5: 1 11: {8: 1}"));
}

TEST(ParseText, MayReadAStringOfItsOwnTarget) {
  DynamicMessage message(Sink3());
  ASSERT_OK(message.Set("f_string", "f_bytes: 'abc' f_int32: 1"));
  ASSERT_OK(
      ParseText(ValueOf(message.Get<std::string_view>("f_string")), &message));
  EXPECT_EQ(ToText(message), R"(f_int32: 1 f_bytes: "abc")");
}

TEST(ParseText, RefusesBeforeItTakesTheMemory) {
  TextParseOptions options;
  options.limits.max_memory_bytes = 10000;
  options.limits.max_memory_per_input_byte = 0;
  const std::string letters(200000, 'x');
  std::string entries;
  for (int i = 0; i < 5000; ++i) entries += Cat("k_int32 { key: ", i, " }");
  for (const std::string& text : {
           Cat("f_bytes: '", letters, "'"),
           Cat("f_bytes: ", Repeat("'\\0' ", 50000)),
           Cat("any { [", letters, "/sink3.Sink] {} }"),
           Cat("any { [ ", letters, "/sink3.Sink] {} }"),
           Cat("any { [x/sink3.Sink] { f_bytes: '", letters, "' } }"),
           Cat("p_double: [", Repeat("1,", 20000), "1]"),
           entries,
       }) {
    SCOPED_TRACE(text.substr(0, 30));
    DynamicMessage message = FromText(Sink3(), "k_int32 {} any {}");
    absl::Status status;
    EXPECT_LE(MeasureHeap([&] {
                status = ParseText(text, &message, options);
              }).peak_bytes,
              25000U);
    EXPECT_TRUE(IsPastLimit(status, "max_memory_bytes"));
  }
}

TEST(ParseText, TakesNoMemoryForWhatItSkips) {
  TextParseOptions options;
  options.ignore_unknown_fields = true;
  const std::string letters(200000, 'x');
  const std::string text =
      Cat(letters, ": '\\n", letters, "' 'x' [", letters, "] {}");
  DynamicMessage message = FromText(Sink3(), "f_bool: true");
  EXPECT_LE(MeasureHeap([&] {
              EXPECT_OK(ParseText(text, &message, options));
            }).peak_bytes,
            1000U);
}

TEST(ParseText, CountsTheMessageThatAMapEntryLeavesOut) {
  TextParseOptions options;
  options.limits.max_depth = 1;
  DynamicMessage message(Sink3());
  EXPECT_OK(ParseText("m_int32 { key: 'k' }", &message, options));
  EXPECT_TRUE(IsPastLimit(
      ParseText("m_message { key: 'k' }", &message, options), "max_depth"));
  options.limits.max_depth = 2;
  EXPECT_OK(ParseText("m_message { key: 'k' }", &message, options));
}

}  // namespace
}  // namespace dynpb::test
