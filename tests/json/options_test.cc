#include "tests/json/fixtures.h"

namespace dynpb::test {
namespace {

TEST(PrintOptions, ChangeNamesEnumsAndIntegers) {
  const std::string json =
      R"({"fInt64":"-1","fEnum":"TWO","kUint64":{"5":""}})";
  JsonPrintOptions options;
  options.use_proto_names = options.enums_as_numbers = true;
  options.unquoted_int64 = true;
  EXPECT_EQ(Reprinted(Sink3(), json, options),
            R"({"f_int64":-1,"f_enum":2,"k_uint64":{"5":""}})");
}

TEST(HexBytesFields, AreChosenByNameOrFullName) {
  JsonPrintOptions print;
  JsonParseOptions parse;
  print.hex_bytes_fields = {"f_bytes", "sink3.Sink.r_bytes", "f_string"};
  parse.hex_bytes_fields = print.hex_bytes_fields;
  const std::string_view text =
      R"(f_string: "a" f_bytes: "\253\001" r_bytes: "" r_bytes: "z" d_bytes: "z")";
  const std::string_view json =
      R"({"fString":"a","fBytes":"ab01","rBytes":["","7a"],"dBytes":"eg=="})";
  EXPECT_EQ(ToJson(FromText(Sink3(), text), print), json);
  EXPECT_EQ(JsonToText(Sink3(), json, parse), ToText(FromText(Sink3(), text)));
  EXPECT_EQ(JsonToText(Sink3(), R"({"fBytes":"7A"})", parse),
            R"(f_bytes: "z")");
  for (const char* bad : {"abc", "eg==", "0x"}) {
    EXPECT_TRUE(
        IsInvalid(TryJson(Sink3(), Cat(R"({"fBytes":")", bad, "\"}"), parse),
                  "is not hex"));
  }
}

TEST(PrintOptions, DefaultsAreOnlyForFieldsWithoutPresence) {
  const Schema schema(R"(syntax = "proto3"; enum E { Z = 0; } message M {
    string a = 1; optional int32 b = 2; M c = 3; int64 d = 4; repeated M e = 5;
    map<bool, bool> f = 6; oneof o { bool g = 7; } E h = 8; bytes i = 9;
  })");
  JsonPrintOptions options;
  options.print_defaults = true;
  EXPECT_EQ(Reprinted(schema["M"], R"({"d":4,"g":false})", options),
            R"({"a":"","d":"4","e":[],"f":{},"g":false,"h":"Z","i":""})");
}

TEST(PrintOptions, IndentLeavesStringsAndEmptyContainersAlone) {
  JsonPrintOptions options;
  options.indent = 2;
  EXPECT_EQ(
      Reprinted(Sink3(), R"({"fString":"{\",:\\","value":[1,[],{}]})", options),
      R"({
  "fString": "{\",:\\",
  "value": [
    1,
    [],
    {}
  ]
})");
}

TEST(PrintOptions, IndentIsClamped) {
  JsonPrintOptions options;
  options.indent = INT32_MAX;
  EXPECT_EQ(Reprinted(Sink3(), R"({"empty":{}})", options),
            Cat("{\n", Repeat(" ", 16), "\"empty\": {}\n}"));
  options.indent = -1;
  EXPECT_EQ(Reprinted(Sink3(), R"({"empty":{}})", options), R"({"empty":{}})");
}

TEST(PrintOptions, HtmlSafeCoversKeysAndValues) {
  JsonPrintOptions options;
  options.html_safe = true;
  EXPECT_EQ(
      Reprinted(Sink3(), R"({"mString":{"<":"\\>&\u2028\u2029…"}})", options),
      R"({"mString":{"\u003c":"\\\u003e\u0026\u2028\u2029…"}})");
}

TEST(ParseOptions, IgnoredFieldsMustStillBeJson) {
  JsonParseOptions options;
  options.ignore_unknown_fields = true;
  EXPECT_EQ(
      JsonToText(Sink3(), R"({"x":{"a":[1e999,"\n",null,{}]},"fInt32":1})",
                 options),
      "f_int32: 1");
  for (const char* value :
       {"[1,]", "[1}", "{1:2}", "{\"a\"}", "tru", "01", R"("\q")", ""}) {
    EXPECT_TRUE(
        IsInvalid(TryJson(Sink3(), Cat("{\"x\":", value, "}"), options)))
        << value;
  }
  EXPECT_TRUE(IsInvalid(TryJson(Sink3(), R"({"fEnum":"NO"})", options)));
}

TEST(ParseOptions, IgnoredEnumValuesLeaveNothingBehind) {
  JsonParseOptions options;
  options.ignore_unknown_enum_values = true;
  EXPECT_EQ(JsonToText(Sink2(),
                       R"({"fEnum":"NO","rEnum":["NO",1,7],"pEnum":["NO"],)"
                       R"("mEnum":{"a":"NO"},"oEnum":"NO"})",
                       options),
            "r_enum: ONE");
}

TEST(Options, RequiredFieldsAreCheckedUnlessPartial) {
  const std::string json = R"({"required":{"a":1,"next":{}}})";
  EXPECT_TRUE(IsInvalid(TryJson(Sink2(), json), "required.next.a"));
  JsonParseOptions parse;
  parse.allow_partial = true;
  DynamicMessage message(Sink2());
  ASSERT_OK(ParseJson(json, &message, parse));

  std::string out;
  EXPECT_TRUE(IsInvalid(PrintJson(message, &out), "required.next.a"));
  JsonPrintOptions print;
  print.allow_partial = true;
  EXPECT_EQ(ToJson(message, print), json);
}

TEST(Options, AResolverFindsTypesOfOtherPoolsAndMayUseJsonItself) {
  const Schema other("syntax = 'proto3'; message M { int32 a = 1; }");
  JsonParseOptions parse;
  JsonPrintOptions print;
  parse.find_any_type = print.find_any_type = [&](std::string_view url) {
    EXPECT_EQ(Reprinted(other["M"], R"({"a":9})"), R"({"a":9})");
    return url == "urn:m" ? &other["M"] : nullptr;
  };
  const std::string json =
      R"({"any":{"@type":"x/sink3.Sink","any":{"@type":"urn:m","a":1}}})";
  DynamicMessage message(Sink3());
  ASSERT_OK(ParseJson(json, &message, parse));
  EXPECT_EQ(ToJson(message, print), json);

  JsonTranscoder transcoder(Sink3());
  std::string data = json;
  ASSERT_OK(transcoder.JsonToBinary(data, &data, parse));
  ASSERT_OK(transcoder.BinaryToJson(data, &data, print));
  EXPECT_EQ(data, json);
}

TEST(Any, HoldsABuiltInTypeThatTheSchemaDoesNotImport) {
  const Schema schema(R"(syntax = "proto3"; import "google/protobuf/any.proto";
    message M { google.protobuf.Any any = 1; })");
  for (const std::string_view payload : {
           R"("x/google.protobuf.Duration","value":"1s")",
           R"("x/google.rpc.BadRequest","fieldViolations":[{"field":"a"}])",
           // The schema's own types are still found inside a built-in one.
           R"("x/google.rpc.Status","details":[{"@type":"x/M","any":{}}])",
       }) {
    const std::string json = Cat(R"({"any":{"@type":)", payload, "}}");
    EXPECT_EQ(Reprinted(schema["M"], json), json);
    JsonTranscoder transcoder(schema["M"]);
    std::string data = json;
    ASSERT_OK(transcoder.JsonToBinary(data, &data));
    ASSERT_OK(transcoder.BinaryToJson(data, &data));
    EXPECT_EQ(data, json);
  }
}

}  // namespace
}  // namespace dynpb::test
