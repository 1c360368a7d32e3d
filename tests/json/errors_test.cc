// What is refused, and what the error says.

#include "tests/json/fixtures.h"

namespace dynpb::test {
namespace {

TEST(ParseErrors, GiveLineColumnPathAndReason) {
  const Case cases[] = {
      {"", "1:1: $: expected a value, got the end of the input"},
      {"\xef\xbb\xbf{}", "1:1: $: expected an object, got a byte order mark"},
      {"null", "1:1: $: expected an object, got null"},
      {"{} x", R"(1:4: $: expected the end of the input, got "x")"},
      {"{", "1:2: $: expected a key in quotes, got the end of the input"},
      {R"({"fInt32":1,})", R"(1:13: $: expected a key in quotes, got "}")"},
      {R"({"fInt32" 1})", R"(1:11: $: expected ":", got 1)"},
      {R"({"pInt32":[1 2]})",
       R"(1:14: $.pInt32[0]: expected "," or "]", got 2)"},
      {"{\"rMessage\":[{},\n {\"fStrng\":1}]}",
       R"(2:3: $.rMessage[1]: sink3.Sink has no field "fStrng"; did you mean "fString"?)"},
      {R"({"mEnum":{"é b":"TWOO"}})",
       R"(1:17: $.mEnum["\xc3\xa9 b"]: sink3.Color has no value "TWOO"; did you mean "TWO"?)"},
      {R"({"fInt32":0,"f_int32":1})", R"(1:13: $: duplicate key "f_int32")"},
      {R"({"oInt32":0,"oBool":true})",
       R"(1:13: $: "oInt32" and "oBool" are both in oneof choice)"},
      {R"({"fSint32":2147483648})",
       "1:12: $.fSint32: 2147483648 is out of range for sint32"},
      {R"({"fString":"a\ud800b"})",
       "1:14: $.fString: lone surrogate in a string"},
      {"{\"fString\":\"a\xff\"}", "1:14: $.fString: invalid UTF-8"},
      {"{\"fString\":\"a\n\"}", "1:14: $.fString: line break in a string"},
      {"{\"fString\":\"a\t\"}",
       "1:14: $.fString: unescaped control character in a string"},
      {R"({"fString":"a\"})",
       "1:12: $.fString: string without a closing quote"},
  };
  for (const Case& row : cases) {
    EXPECT_EQ(JsonToText(Sink3(), row.input), row.expected);
    EXPECT_TRUE(IsInvalid(TryJson(Sink3(), row.input)));
  }
}

TEST(ParseErrors, ValuesMustSuitTheirField) {
  const Case cases[] = {
      {R"("fInt32":1.5)", "expected an integer, got 1.5"},
      {R"("fInt32":01)", "expected an integer"},
      {R"("fInt32":-)", "expected an integer"},
      {R"("fInt32":" 1")", "expected an integer"},
      {R"("fInt32":"")", "expected an integer"},
      {"\"fInt32\":1\x01", "expected an integer"},
      {R"("fInt64":"123456789a")", "expected an integer"},
      {R"("fInt64":9223372036854775808)", "out of range for int64"},
      {R"("fUint32":-1)", "out of range for uint32"},
      {R"("fUint64":18446744073709551616)", "out of range for uint64"},
      {R"("fFloat":3.5e38)", "out of range for float"},
      {R"("fDouble":-1e309)", "out of range for double"},
      {R"("fDouble":NaN)", "expected a number"},
      {R"("fDouble":"inf")", "expected a number"},
      {R"("fDouble":1.)", "expected a number"},
      {R"("fBool":"true")", "expected true or false"},
      {R"("fBool":truer)", "expected true or false"},
      {R"("fString":1)", "expected a string"},
      {R"("fString":"a"b)", R"(expected "," or "}")"},
      {R"("fString":"\x41")", "invalid escape"},
      {R"("fString":"\u12")", "invalid escape"},
      {R"("fString":"\udc00\ud800")", "lone surrogate"},
      {R"("fBytes":"a")", "not base64"},
      {R"("fEnum":true)", "expected an enum's name or number"},
      {R"("fMessage":[])", "expected an object, got an array"},
      {R"("rInt32":1)", "expected an array"},
      {R"("rString":[null])", "expected a string, got null"},
      {R"("mMessage":{"a":null})", "expected an object, got null"},
      {R"("kInt32":{1:""})", "expected a key in quotes"},
      {R"("kBool":{"yes":""})", "expected true or false"},
      {R"("kInt32":{"1":"","1.0":""})", "duplicate key"},
      {R"("struct":{"a":1,"\u0061":2})", "duplicate key"},
      {R"("empty":null,"empty":{})", "duplicate key"},
      {R"("value":nil)", "expected"},
      {R"("value":+1)", "expected a value"},
      {R"("timestamp":"2023-02-29T00:00:00Z")", "expected a Timestamp"},
      {R"("timestamp":"2023-01-01T24:00:00Z")", "expected a Timestamp"},
      {R"("timestamp":"2023-01-01T00:00:60Z")", "expected a Timestamp"},
      {R"("timestamp":"2023-01-01T00:00:00.Z")", "expected a Timestamp"},
      {R"("timestamp":"2023-01-01T00:00:00")", "expected a Timestamp"},
      {R"("timestamp":"0001-01-01T00:00:00+00:01")",
       "out of range for Timestamp"},
      {R"("duration":"1.0000000001s")", "expected a Duration"},
      {R"("duration":"99999999999999999999s")", "out of range for Duration"},
      {R"("fieldMask":"a_b")", "not in lowerCamelCase"},
      {R"("fieldMask":"a,,b")", "not in lowerCamelCase"},
      {R"("any":{"fInt32":1})", R"(Any without a "@type")"},
      {R"("any":{"@type":"sink3.Sink"})", "doesn't end in a slash and a type"},
      {R"("any":{"@type":"x/No"})", R"(unknown type "No")"},
      {R"("any":{"@type":"x/sink3.Sink","@type":"x/sink3.Sink"})",
       "duplicate key"},
      {R"("any":{"@type":"x/google.protobuf.Value"})", R"(without a "value")"},
      {R"("any":{"@type":"x/google.protobuf.Duration","seconds":1})",
       R"(expected the key "value")"},
      {R"("any":{"@type":"x/sink2.Required"})", "required"},
  };
  for (const Case& row : cases) {
    EXPECT_TRUE(
        IsInvalid(TryJson(Sink3(), Cat("{", row.input, "}")), row.expected))
        << row.input;
  }
}

TEST(ParseErrors, ClosedEnumsRefuseOtherNumbers) {
  EXPECT_TRUE(
      IsInvalid(TryJson(Sink2(), R"({"fEnum":7})"), R"(has no value "7")"));
}

TEST(ParseErrors, ExtensionsCannotBeGivenTwice) {
  EXPECT_TRUE(IsInvalid(
      TryJson(Sink2(), R"({"[sink2.x_bool]":null,"[sink2.x_bool]":true})"),
      "duplicate key"));
}

TEST(ParseErrors, EveryTruncationFailsAndLeavesTheMessageEmpty) {
  const std::string json =
      R"({"fInt32":-12,"rString":["a\"","é"],"any":{"value":[true,null,1e3],)"
      R"("@type":"x/google.protobuf.Value"},"mEnum":{"k":"ONE"}})";
  DynamicMessage message(Sink3());
  for (size_t size = 0; size < json.size(); ++size) {
    ASSERT_OK(ParseJson(json, &message));
    EXPECT_TRUE(IsInvalid(ParseJson(json.substr(0, size), &message))) << size;
    EXPECT_TRUE(message.fields().empty());
  }
}

TEST(PrintErrors, NameTheFieldAndLeaveTheOutputAlone) {
  const Case cases[] = {
      {"r_message {} r_message { timestamp { nanos: -1 } }",
       "sink3.Sink.r_message[1].timestamp: 0 seconds and -1 nanos are not a "
       "valid Timestamp"},
      {"duration { seconds: 1 nanos: -1 }", "not a valid Duration"},
      {"duration { seconds: -9223372036854775808 }", "not a valid Duration"},
      {"struct { fields { key: 'a' } }",
       R"(sink3.Sink.struct["a"]: Value has no kind set)"},
      {"value { number_value: inf }", "not finite"},
      {"field_mask { paths: 'a_1' }", "has no lowerCamelCase form"},
      {"any { type_url: 'x/No' }", R"(sink3.Sink.any: unknown type "No")"},
      {"any { value: 'x' }", "type URL"},
      {R"(any { type_url: 'x/sink3.Sink' value: '\010' })", "sink3.Sink.any: "},
  };
  for (const Case& row : cases) {
    std::string out = "kept";
    EXPECT_TRUE(
        IsInvalid(PrintJson(FromText(Sink3(), row.input), &out), row.expected));
    EXPECT_EQ(out, "kept");
  }
}

}  // namespace
}  // namespace dynpb::test
