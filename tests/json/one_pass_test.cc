// Which path transcodes an input, and that it makes no difference.

#include "src/json/transcode/one_pass.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_replace.h"
#include "src/wire/record.h"
#include "tests/json/fixtures.h"
#include "tests/support/heap.h"
#include "tests/support/random.h"

namespace dynpb::test {
namespace {

using internal::Layout;

enum class Path : bool { kGeneral, kOnePass };

// Runs `one_pass`, and checks any result of it against that of `general`.
template <typename Options, typename OnePass, typename General>
Path Compare(const MessageDescriptor& type, std::string_view input,
             const Options& options, OnePass one_pass, General general) {
  std::string actual;
  if (!one_pass(Layout::Of(type), input, options,
                [&](std::string_view out) { actual = out; })) {
    return Path::kGeneral;
  }
  DynamicMessage message(type);
  std::string expected;
  EXPECT_OK(general(&message, input, options, &expected));
  EXPECT_EQ(actual, expected);
  return Path::kOnePass;
}

Path PathToJson(const MessageDescriptor& type, std::string_view binary,
                const JsonPrintOptions& options = {}) {
  return Compare(type, binary, options, internal::json::TryBinaryToJson,
                 internal::BinaryToJsonThrough);
}

Path PathToBinary(const MessageDescriptor& type, std::string_view json,
                  const JsonParseOptions& options = {}) {
  return Compare(type, json, options, internal::json::TryJsonToBinary,
                 internal::JsonToBinaryThrough);
}

std::vector<JsonPrintOptions> PrintStyles() {
  std::vector<JsonPrintOptions> styles(4);
  styles[1].use_proto_names = styles[1].enums_as_numbers = true;
  styles[1].hex_bytes_fields = {"f_bytes"};
  styles[2].deterministic = styles[2].unquoted_int64 = true;
  styles[2].indent = 2;
  styles[3].print_defaults = styles[3].html_safe = true;
  return styles;
}

struct Input {
  const MessageDescriptor& type;
  std::string text;
};

TEST(OnePass, TakesUsualRecords) {
  const Input inputs[] = {
      {Sink3(), ""},
      {Sink3(), R"(9: {"b"} 5: 1 11: { 8: 1 1: 1.5 } 12: {"xy"} 3: -1)"},
      {Sink3(), R"(500: 1 5: 1 501: {"x"} 502: !{ 1: 1 } 9: 7 503: 1i32)"},
      {Sink3(), R"(5: 4294967296 9: {} 12: {} 1: 0.0 2: -0.0i32 45: {})"},
      {Sink3(), "9: long-form:1 {} 14: 99"},
      {Sink3(), R"(25: { 1 2 } 43: 1 43: 2 29: {"a"} 29: {} 31: {} 31: {})"},
      {Sink3(), R"(29: {"a"} 25: 1 31: {} 25: {2 3} 5: 1 29: {} 25: 4 31: {})"},
      {Sink3(), Repeat("31: { 29: {} 25: 1 29: {} } 25: 1 ", 100)},
      {Sink3(), R"(71: { 69: {"\n\"é"} } 125: 0)"},
      {Sink3(), R"(85: { 1: {"b"} 2: 1 } 85: { 2: 2 1: {"a"} } 85: {} 91: {})"},
      {Sink3(), "105: { 1: 1 } 105: { 1: -1 } 104: { 1: -1 } 104: { 1: 1 }"},
      {Sink3(), R"(201: { 2: 5 1: 9 } 202: {} 203: { 1: {"a_b"} 1: {"c"} })"},
      {Sink3(), "205: { 6: { 1: { 1: 0 } 1: { 5: {} } } } 206: {} 207: {}"},
      {Sink3(), R"(200: { 1: {"x/sink3.Sink"} 2: { 9: {"a"} 200: {} 5: 1 } })"},
      {Sink3(), R"(200: { 1: {"x/google.protobuf.Duration"} })"},
      {Sink2(), "1005: 1 1025: 1 1025: 2 201: { 2: { 1: 1 } 1: 0 } 14: 1000"},
      {Sink2(), "1033: {} 45: {} 5: 1"},
      {Sink2(), "10: !{ 2: { 5: 0 } 1: 1 } 30: !{} 30: !{ 1: 1 }"},
      {Sink3(), Cat("9: {\"", Repeat("é\\n<", 9000), "\"} 5: 1")},
  };
  for (const auto& [type, text] : inputs) {
    SCOPED_TRACE(text.substr(0, 100));
    for (const JsonPrintOptions& style : PrintStyles()) {
      EXPECT_EQ(PathToJson(type, Wire(text), style), Path::kOnePass);
    }
  }
}

TEST(OnePass, LeavesOtherRecordsToTheGeneralPath) {
  const Input inputs[] = {
      {Sink3(), "5: 1 5: 0"},
      {Sink3(), "11: { 5: 1 } 9: {} 11: { 8: 1 }"},
      {Sink3(), "125: 1 200: {} 125: 1"},
      {Sink3(), "25: 1 5: 1 25: 2 5: 1"},
      {Sink3(), R"(85: { 1: {"a"} } 5: 1 85: { 1: {"b"} })"},
      {Sink3(), Repeat("25: 1 29: {} ", 600)},
      {Sink3(), "65: 1 68: 1"},
      {Sink3(), R"(85: { 1: {"a"} } 85: { 1: {"b"} } 85: { 1: {"a"} })"},
      {Sink3(), "105: { 1: 1 } 105: { 1: 4294967297 }"},
      {Sink3(), R"(85: { 1: {"a"} 2: 1 1: {"b"} })"},
      {Sink3(), "9: {`ff`}"},
      {Sink3(), "201: { 2: -1 }"},
      {Sink3(), "205: {}"},
      {Sink3(), R"(200: { 1: {"x/No"} })"},
      {Sink3(), "5:VARINT"},
      {Sink2(), "14: 7"},
      {Sink2(), "201: {}"},
      {Sink2(), "202: {}"},
  };
  for (const auto& [type, text] : inputs) {
    for (const JsonPrintOptions& style : PrintStyles()) {
      EXPECT_EQ(PathToJson(type, Wire(text), style), Path::kGeneral) << text;
    }
  }
}

TEST(OnePass, TakesUsualJson) {
  const Input inputs[] = {
      {Sink3(), " {\r\n\t\"f_string\" : \"a\" ,\n  \"rInt32\": [ ]\n}"},
      {Sink3(), R"({"fString":"b","fMessage":{"fBool":true,"fDouble":1.5}})"},
      {Sink3(), R"({"empty":{},"dInt32":0,"fInt32":0,"fBytes":"","pBool":[]})"},
      {Sink3(), R"({"oInt32":null,"oBool":false,"value":null,"struct":null})"},
      {Sink3(),
       R"({"pInt64":[1e2,"-0","9223372036854775807"],"fFloat":"NaN"})"},
      {Sink3(), R"({"f\u0053tring":"\ud83d\ude00\/\n","fBytes":"aA\u003d="})"},
      {Sink3(), R"({"rEnum":["ONE",7,"2"],"mEnum":{"b":0,"a":"TWO"}})"},
      {Sink3(), R"({"kBool":{"true":""},"kSint64":{"-1":"a","1":"b"}})"},
      {Sink3(), R"({"timestamp":"2024-01-31T09:30:00+01:00","duration":"-0.5s",
                    "fieldMask":"aB,c","int64Value":"0","listValue":[[],{}]})"},
      {Sink3(), R"({"any":{"struct":{"b":[null],"a":1},"@type":"x/sink3.Sink",
                    "kInt32":{"1":"","-1":""},"any":{}}})"},
      {Sink3(),
       R"({"any":{"value":"0s","@type":"x/google.protobuf.Duration"}})"},
      {Sink3(), R"({"any":{"@type":"x/google.protobuf.Empty"}})"},
      {Sink2(), R"({"[sink2.x_int32]":1,"required":{"next":{"a":1},"a":0}})"},
      {Sink2(), R"({"fGroup":{"sink":{},"a":1},"fEnum":1000})"},
      {Sink3(), Cat(R"({"mString":{")", Repeat("k", 200), R"(":")",
                    Repeat("é\\n", 9000), R"(","":""},"fInt32":1})")},
  };
  for (const auto& [type, text] : inputs) {
    SCOPED_TRACE(text.substr(0, 100));
    EXPECT_EQ(PathToBinary(type, text), Path::kOnePass);
  }
}

TEST(OnePass, TakesAnyIndentationAndNothingElseInIt) {
  JsonPrintOptions print;
  print.indent = 1;
  const std::string json = Reprinted(
      Sink3(),
      Cat(Repeat(R"({"fInt32":1,"rMessage":[{},)", 6), "{}", Repeat("]}", 6)),
      print);
  for (const std::string& step :
       {Cat(""), Cat("\t"), Cat("  "), Repeat(" ", 3), Repeat(" ", 7)}) {
    for (const char* line_end : {"\n", "\r\n", " "}) {
      std::string text =
          absl::StrReplaceAll(json, {{"\n", line_end}, {" ", step}});
      ASSERT_EQ(PathToBinary(Sink3(), text), Path::kOnePass) << text;
      if (line_end[0] != '\n') continue;
      for (size_t i = text.size() / 2; i < text.size(); i += 3) {
        const char kept = std::exchange(text[i], '\v');
        ASSERT_EQ(PathToBinary(Sink3(), text), Path::kGeneral) << text;
        text[i] = kept;
      }
    }
  }
}

TEST(OnePass, OrdersFieldsOfAnySize) {
  for (size_t size = 0; size < 140; ++size) {
    const std::string text = Repeat("x", size);
    for (const std::string& others :
         {Cat("5: 1"), Cat("5: 1 11: {}"), Cat("9: {\"", text, "\"}")}) {
      const std::string binary = Wire(Cat("29: {\"", text, "\"} ", others));
      ASSERT_EQ(PathToJson(Sink3(), binary), Path::kOnePass);
    }
    ASSERT_EQ(PathToBinary(Sink3(), Cat(R"({"rString":[")", text,
                                        R"("],"fString":")", text, "\"}")),
              Path::kOnePass);
  }
}

TEST(OnePass, SkipsWhatItIsToldToIgnore) {
  const std::string_view json =
      R"({"x":[{"a\n":-1e3},true,null],"fEnum":"NO","pEnum":["NO",7],"rEnum":[7,1]})";
  JsonParseOptions options;
  EXPECT_EQ(PathToBinary(Sink2(), json, options), Path::kGeneral);
  options.ignore_unknown_fields = options.ignore_unknown_enum_values = true;
  EXPECT_EQ(PathToBinary(Sink2(), json, options), Path::kOnePass);
  EXPECT_EQ(PathToBinary(Sink2(), R"({"x":[01]})", options), Path::kGeneral);
}

TEST(OnePass, LeavesOtherJsonToTheGeneralPath) {
  for (const std::string_view members : {
           R"("fInt32":null,"f_int32":1)",
           R"("dBool":true,"fInt32":1,"dBool":true)",
           R"("oInt32":0,"oBool":true)",
           R"("kInt32":{"1":"","1.0":""})",
           R"("struct":{"a":1,"\u0061":2})",
           R"("any":{"@type":"x/sink3.Sink","@type":"x/sink3.Sink"})",
           R"("any":{"@type":"x/sink3.Sink","mBool":{"a":true,"a":true}})",
           R"("fBool":truer)",
           R"("fInt32":01)",
           R"("fInt32":2147483648)",
           R"("rString":[null])",
           R"("fInt32":1,)",
           R"(} {)",
           "\"fString\":\"\xff\"",
           "\"fString\":\"\t\"",
       }) {
    EXPECT_EQ(PathToBinary(Sink3(), Cat("{", members, "}")), Path::kGeneral)
        << members;
  }
  EXPECT_EQ(PathToBinary(Sink2(), R"({"required":{"a":null}})"),
            Path::kGeneral);
}

TEST(OnePass, FindsARepeatedKeyInAMapOfAnySize) {
  std::string members;
  for (int i = 0; i < 300; ++i) {
    members += Cat("\"a", i, "z\":1,");
    const auto map = [&](int last) {
      return Cat(R"({"mInt32":{)", members, "\"a", last, "z\":1}}");
    };
    ASSERT_EQ(PathToBinary(Sink3(), map(i + 1)), Path::kOnePass);
    ASSERT_EQ(PathToBinary(Sink3(), map(i / 2)), Path::kGeneral);
  }
}

TEST(OnePass, TellsApartKeysThatLookAlike) {
  const Schema schema(R"(syntax = "proto3"; message M {
    int32 a = 1 [json_name = "b"]; int32 b = 2 [json_name = "c\":"];
    int32 a_name_of_27_characters_xyz = 3; int32 a_name_of_28_characters_wxyz = 4;
    int32 the_same_long_start_1 = 5; int32 the_same_long_start_2 = 536870911;
  })");
  const std::string_view json =
      R"({"b":1,"c\":":2,"a_name_of_27_characters_xyz":3,)"
      R"("the_same_long_start_2":6,"a_name_of_28_characters_wxyz":4,)"
      R"("the_same_long_start_1":5})";
  ASSERT_EQ(PathToBinary(schema["M"], json), Path::kOnePass);
  EXPECT_EQ(PathToBinary(schema["M"], R"({"c\":1})"), Path::kGeneral);
  for (const JsonPrintOptions& style : PrintStyles()) {
    EXPECT_EQ(
        PathToJson(schema["M"], Wire("536870911: 6 4: 4 3: 3 2: 2"), style),
        Path::kOnePass);
  }
}

// The same records, in runs of one field, in any order.
std::string Shuffled(std::string_view binary, Random& random) {
  std::vector<std::string> runs;
  Record record;
  const char* end = binary.data() + binary.size();
  for (const char* p = binary.data(); p != end;) {
    const int last = record.number;
    const char* next = internal::ScanRecord(p, end, 100, &record).at;
    if (runs.empty() || record.number != last) runs.emplace_back();
    runs.back().append(p, next);
    p = next;
  }
  std::string shuffled;
  for (; !runs.empty(); runs.pop_back()) {
    std::swap(runs[random.Below(runs.size())], runs.back());
    shuffled += runs.back();
  }
  return shuffled;
}

TEST(OnePass, TakesWhatWritersMakeOfRandomSchemas) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Schema schema(RandomSchema(random));
    const MessageDescriptor& type = schema["Root"];
    for (const JsonPrintOptions& style : PrintStyles()) {
      const DynamicMessage message = RandomMessage(type, random, kPrintable);
      ASSERT_EQ(PathToJson(type, Shuffled(ToBytes(message), random), style),
                Path::kOnePass);
      JsonParseOptions parse;
      parse.hex_bytes_fields = style.hex_bytes_fields;
      ASSERT_EQ(PathToBinary(type, ToJson(message, style), parse),
                Path::kOnePass);
      for (int i = 0; i < 5; ++i)
        PathToJson(type, RandomEncoding(type, random), style);
    }
  }
}

// Each input is the worst of its kind for the general path's memory, or for the
// size of the output.
TEST(OnePass, AcceptsNothingThatIsPastALimit) {
  for (const std::string& members : {
           Cat(R"("pInt64":[)", Repeat("1,", 1024), "1]"),
           Cat(R"("rString":[)", Repeat("\"\",", 1024), "\"\"]"),
           Cat(R"("rMessage":[)", Repeat(R"({"empty":{}},)", 65), "{}]"),
           Cat(R"("listValue":[)", Repeat("0,", 1024), "[[[0]]]]"),
           Cat(R"("fieldMask":")", Repeat("a,", 1024), "a\""),
           Cat(R"("fString":")", Repeat("x", 4000),
               R"(","any":{"@type":"x/sink3.Sink",)", R"("rMessage":[)",
               Repeat("{},", 64), R"({"mMessage":{"":{}}}]})"),
       }) {
    SCOPED_TRACE(members.substr(0, 20));
    const std::string json = Cat("{", members, "}");
    std::string binary;
    ASSERT_OK(JsonTranscoder(Sink3()).JsonToBinary(json, &binary));
    // Raises a limit by steps until both directions take one pass.
    const auto sweep = [&](auto set_limit) {
      JsonPrintOptions print;
      JsonParseOptions parse;
      for (size_t limit = 0; limit < size_t{1} << 24; limit += 1 + limit / 8) {
        set_limit(print.limits, limit);
        parse.limits = print.limits;
        const Path to_json = PathToJson(Sink3(), binary, print);
        if (PathToBinary(Sink3(), json, parse) == to_json &&
            to_json == Path::kOnePass)
          return limit;
      }
      return size_t{0};
    };
    for (const size_t per_byte : {0, 64}) {
      const size_t least = sweep([&](Limits& limits, size_t limit) {
        limits.max_memory_per_input_byte = per_byte;
        limits.max_memory_bytes = limit;
      });
      EXPECT_TRUE(least > 0 || per_byte > 0);
    }
    EXPECT_GT(sweep([](Limits& limits, size_t limit) {
                limits.max_message_bytes = limit;
              }),
              0);
    EXPECT_GT(sweep([](Limits& limits, size_t limit) {
                limits.max_depth = static_cast<int>(limit) - 1;
              }),
              0);
  }
}

TEST(OnePass, GivesUpRatherThanMoveTheSameBytesAtEveryLevel) {
  const std::string text = Repeat("x", 100'000);
  for (const auto& [depth, path] : {std::pair(size_t{5}, Path::kOnePass),
                                    std::pair(size_t{45}, Path::kGeneral)}) {
    EXPECT_EQ(
        PathToJson(Sink3(), Wire(Cat(Repeat("11: {", depth), "9: {\"", text,
                                     "\"}", Repeat("} 5: 1 ", depth)))),
        path);
    const std::string leaf = Cat(R"("fString":")", text, "\"");
    EXPECT_EQ(PathToBinary(Sink3(), Cat("{", Repeat(R"("fMessage":{)", depth),
                                        leaf, Repeat("}", depth + 1))),
              path);
  }
}

TEST(OnePass, ReadsNothingPastTheInput) {
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  void* memory = mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ASSERT_NE(memory, MAP_FAILED);
  const absl::Cleanup unmap = [&] { munmap(memory, 2 * page); };
  char* guard = static_cast<char*>(memory) + page;
  ASSERT_EQ(mprotect(guard, page, PROT_NONE), 0);
  const auto before_guard = [&](std::string_view text) {
    return std::string_view(guard - text.size(),
                            text.copy(guard - text.size(), text.size()));
  };
  for (size_t size = 0; size < 100; ++size) {
    for (const std::string& json : {
             Cat(R"({"fString":"é\n)", Repeat("x", size), "\"}"),
             Cat(R"({"mString":{"a":")", Repeat("x", size), "\"}}"),
             Cat(R"({"fBytes":")", Repeat("eHh4", size / 3), "eA\"}"),
             Cat(R"({"pUint32":[)", Repeat("300,", size), "1]}"),
         }) {
      std::string binary;
      ASSERT_OK(JsonTranscoder(Sink3()).JsonToBinary(json, &binary));
      ASSERT_EQ(PathToBinary(Sink3(), before_guard(json)), Path::kOnePass);
      ASSERT_EQ(PathToJson(Sink3(), before_guard(binary)), Path::kOnePass);
      binary.resize(1 + size % (binary.size() - 1));
      ASSERT_EQ(PathToJson(Sink3(), before_guard(binary)), Path::kGeneral);
    }
  }
}

// The general path would need a message for each element.
TEST(OnePass, IsWhatTheCallsUse) {
  const std::string json = Cat(R"({"rMessage":[)", Repeat("{},", 999), "{}]}");
  std::string binary;
  std::string again;
  const auto round_trip = [&] {
    Must(JsonTranscoder(Sink3()).JsonToBinary(json, &binary));
    Must(JsonTranscoder(Sink3()).BinaryToJson(binary, &again));
    Must(internal::JsonToBinary(Sink3(), json, {},
                                [&](std::string_view out) { binary = out; }));
    Must(internal::BinaryToJson(Sink3(), binary, {},
                                [&](std::string_view out) { again = out; }));
  };
  round_trip();
  EXPECT_LT(MeasureHeap(round_trip).total_bytes, 10'000);
  EXPECT_EQ(again, json);
}

}  // namespace
}  // namespace dynpb::test
