// What each kind of field looks like, in both directions.

#include "tests/json/fixtures.h"

namespace dynpb::test {
namespace {

// `input` is in the text format, and `expected` is its JSON.
void ExpectBothWays(const MessageDescriptor& type, const Case& row) {
  const DynamicMessage message = FromText(type, row.input);
  JsonPrintOptions options;
  options.deterministic = true;
  EXPECT_EQ(ToJson(message, options), row.expected);
  EXPECT_EQ(JsonToText(type, row.expected), ToText(message));
}

TEST(Mapping, Scalars) {
  const Case cases[] = {
      {"", "{}"},
      {"f_int32: -2147483648", R"({"fInt32":-2147483648})"},
      {"f_fixed32: 4294967295", R"({"fFixed32":4294967295})"},
      {"f_sint64: -9223372036854775808",
       R"({"fSint64":"-9223372036854775808"})"},
      {"f_uint64: 18446744073709551615",
       R"({"fUint64":"18446744073709551615"})"},
      {"f_bool: true d_bool: false", R"({"fBool":true,"dBool":false})"},
      {"f_double: nan f_float: -inf",
       R"({"fDouble":"NaN","fFloat":"-Infinity"})"},
      {"f_double: -0.0 f_float: 0.1", R"({"fDouble":-0,"fFloat":0.1})"},
      {R"(f_string: "a\"\\\n\001/é")", R"({"fString":"a\"\\\n\u0001/é"})"},
      {R"(f_bytes: "\373\377")", R"({"fBytes":"+/8="})"},
      {"r_enum: [ONE, MINUS, BIG, 7]", R"({"rEnum":["ONE","MINUS","BIG",7]})"},
      {"o_int32: 0", R"({"oInt32":0})"},
  };
  for (const Case& row : cases) ExpectBothWays(Sink3(), row);
}

TEST(Mapping, ListsAndMapsWithKeysInOrder) {
  const Case cases[] = {
      {"p_int64: [1, -2]", R"({"pInt64":["1","-2"]})"},
      {"r_message {} r_message { f_message {} }",
       R"({"rMessage":[{},{"fMessage":{}}]})"},
      {"k_sint32 { key: 10 } k_sint32 { key: -1 } k_sint32 { key: 9 }",
       R"({"kSint32":{"-1":"","9":"","10":""}})"},
      {"k_bool { key: true value: 't' } k_bool {}",
       R"({"kBool":{"false":"","true":"t"}})"},
      {R"(m_message { key: "b" } m_message { key: "\"" value { f_int32: 1 } })",
       R"({"mMessage":{"\"":{"fInt32":1},"b":{}}})"},
  };
  for (const Case& row : cases) ExpectBothWays(Sink3(), row);
}

TEST(Mapping, MapsKeepTheOrderOfTheInputUnlessSorted) {
  const std::string json = R"({"struct":{"b":{"d":1,"c":2},"a":3}})";
  EXPECT_EQ(Reprinted(Sink3(), json), json);
  JsonPrintOptions options;
  options.deterministic = true;
  EXPECT_EQ(Reprinted(Sink3(), json, options),
            R"({"struct":{"a":3,"b":{"c":2,"d":1}}})");
}

TEST(Mapping, GroupsAndExtensions) {
  const Case cases[] = {
      {"F_group { a: 1 }", R"({"fGroup":{"a":1}})"},
      {"f_int32: 0 [sink2.xr_string]: 'x'",
       R"({"fInt32":0,"[sink2.xr_string]":["x"]})"},
      {"set { [sink2.Item.item] { a: 1 } }",
       R"({"set":{"[sink2.Item.item]":{"a":1}}})"},
  };
  for (const Case& row : cases) ExpectBothWays(Sink2(), row);
}

TEST(Mapping, WellKnownTypes) {
  const Case cases[] = {
      {"timestamp {}", R"({"timestamp":"1970-01-01T00:00:00Z"})"},
      {"timestamp { seconds: -62135596800 nanos: 1000 }",
       R"({"timestamp":"0001-01-01T00:00:00.000001Z"})"},
      {"timestamp { seconds: 253402300799 nanos: 999999999 }",
       R"({"timestamp":"9999-12-31T23:59:59.999999999Z"})"},
      {"timestamp { seconds: 951782400 }",
       R"({"timestamp":"2000-02-29T00:00:00Z"})"},
      {"duration { nanos: -500000000 }", R"({"duration":"-0.500s"})"},
      {"duration { seconds: 315576000000 }", R"({"duration":"315576000000s"})"},
      {"field_mask {}", R"({"fieldMask":""})"},
      {"field_mask { paths: ['a_b.c', 'd2'] }", R"({"fieldMask":"aB.c,d2"})"},
      {"int64_value {} empty {}", R"({"int64Value":"0","empty":{}})"},
      {"value { null_value: NULL_VALUE }", R"({"value":null})"},
      {"value { string_value: 'NaN' }", R"({"value":"NaN"})"},
      {"struct {} list_value {}", R"({"struct":{},"listValue":[]})"},
      {"struct { fields { key: 'a' value { list_value {"
       " values { number_value: 1.5 } values { bool_value: false } } } } }",
       R"({"struct":{"a":[1.5,false]}})"},
      {"any {}", R"({"any":{}})"},
      {"any { [type.googleapis.com/sink3.Sink] { f_int32: 1 } }",
       R"({"any":{"@type":"type.googleapis.com/sink3.Sink","fInt32":1}})"},
      {"any { type_url: 'x/google.protobuf.Empty' }",
       R"({"any":{"@type":"x/google.protobuf.Empty"}})"},
      {R"(any { type_url: 'x/google.protobuf.Duration' value: '\010\002' })",
       R"({"any":{"@type":"x/google.protobuf.Duration","value":"2s"}})"},
      {"any { type_url: 'x/google.protobuf.Any' }",
       R"({"any":{"@type":"x/google.protobuf.Any","value":{}}})"},
  };
  for (const Case& row : cases) ExpectBothWays(Sink3(), row);
}

TEST(Mapping, OtherSpellingsReadTheSame) {
  const Case cases[] = {
      {" {\r\n\t\"f_int32\" : 1 , \"fString\" : \"a \" } ",
       R"({"fInt32":1,"fString":"a "})"},
      {R"({"f\u0049nt32":"\u0031"})", R"({"fInt32":1})"},
      {R"({"pInt32":[1e2,"1.50E1",100e-2,-0,0e999]})",
       R"({"pInt32":[100,15,1,0,0]})"},
      {R"({"fInt64":9007199254740993})", R"({"fInt64":"9007199254740993"})"},
      {R"({"fUint64":1.8446744073709551615e19})",
       R"({"fUint64":"18446744073709551615"})"},
      {R"({"pFloat":["1.5",1e-60,3.4028235e38]})",
       R"({"pFloat":[1.5,0,3.4028235e+38]})"},
      {R"({"rBytes":["-_8","aGk",""]})", R"({"rBytes":["+/8=","aGk=",""]})"},
      {R"({"pEnum":[1,"2"]})", R"({"pEnum":["ONE","TWO"]})"},
      {R"({"fString":"\ud83d\uDE00\/\u00e9"})", R"({"fString":"😀/é"})"},
      {R"({"fInt32":null,"rInt32":null,"mBool":null,"timestamp":null})", "{}"},
      {R"({"fInt32":0,"rInt32":[],"mBool":{}})", "{}"},
      {R"({"oInt32":null,"oBool":true,"oString":null})", R"({"oBool":true})"},
      {R"({"timestamp":"1970-01-01T01:30:00.5+01:30"})",
       R"({"timestamp":"1970-01-01T00:00:00.500Z"})"},
      {R"({"any":{"fString":"\n","struct":{"@type":1},"@type":"x/sink3.Sink"}})",
       R"({"any":{"@type":"x/sink3.Sink","fString":"\n","struct":{"@type":1}}})"},
      {R"({"any":{"value":{},"@type":"x/google.protobuf.Empty"}})",
       R"({"any":{"@type":"x/google.protobuf.Empty"}})"},
  };
  for (const Case& row : cases) {
    EXPECT_EQ(Reprinted(Sink3(), row.input), row.expected);
  }
}

TEST(Mapping, AWellKnownTypeCanBeTheWholeDocument) {
  const Case cases[] = {{"Value", "null"},
                        {"Value", "-12.5"},
                        {"BoolValue", "true"},
                        {"ListValue", "[[]]"},
                        {"Duration", "\"1s\""}};
  for (const auto& [name, json] : cases) {
    const auto* type =
        KitchenSinkPool().FindMessage(Cat("google.protobuf.", name));
    EXPECT_EQ(Reprinted(*type, json), json);
  }
}

TEST(Mapping, NullValueIsNullInEveryShape) {
  const Schema schema(R"(syntax = "proto3";
    import "google/protobuf/struct.proto";
    message M {
      optional google.protobuf.NullValue a = 1;
      repeated google.protobuf.NullValue b = 2;
      map<int32, google.protobuf.Value> c = 3;
    })");
  const std::string json = R"({"a":null,"b":[null],"c":{"1":null}})";
  EXPECT_EQ(Reprinted(schema["M"], json), json);
}

TEST(Mapping, CustomNamesAreEscapedAndWinOverProtoNames) {
  const Schema schema(R"(syntax = "proto2"; message M {
    optional int32 a = 1 [json_name = "b"];
    optional int32 b = 2 [json_name = "say \"this long name with no end\""];
  })");
  ExpectBothWays(
      schema["M"],
      {"a: 1 b: 2", R"({"b":1,"say \"this long name with no end\"":2})"});
}

TEST(Mapping, EnumsUseTheirFirstAliasAndTheirCustomName) {
  const Schema schema(R"(edition = "2026";
    import "google/protobuf/json_enumvalue_options.proto";
    enum E {
      option allow_alias = true;
      E_UNSPECIFIED = 0;
      E_ONE = 1;
      E_FIRST = 1;
      E_TWO = 2 [(pb.enumvalue.json).string = "t\"wo"];
    }
    message M { repeated E e = 1; })");
  EXPECT_EQ(Reprinted(schema["M"], R"({"e":["E_FIRST","E_TWO","t\"wo"]})"),
            R"({"e":["E_ONE","t\"wo","t\"wo"]})");
}

TEST(Mapping, InvalidUtf8IsReplacedAndUnknownFieldsAreLeftOut) {
  EXPECT_EQ(ToJson(FromWire(Sink2(), R"(9: {"a" `ff` "\n" `e282`} 500: 1)")),
            R"({"fString":"a�\n��"})");
}

TEST(Mapping, LongListsKeepTheirOrder) {
  for (const int size : {255, 256, 257, 1000}) {
    std::string json = R"({"pInt32":[0)";
    for (int i = 1; i < size; ++i) json += Cat(",", i);
    json += "]}";
    EXPECT_EQ(Reprinted(Sink3(), json), json);
  }
}

}  // namespace
}  // namespace dynpb::test
