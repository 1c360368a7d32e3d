#include "src/json/transcode/field_json.h"

#include "tests/json/fixtures.h"

namespace dynpb::test {
namespace {

using internal::ParseEntryStrings;
using internal::ParseFieldJson;
using internal::ParseFieldString;

const FieldDescriptor& Named(std::string_view name) {
  return *Sink3().FindField(name);
}

TEST(FieldJson, PrintsTheValueOrItsDefault) {
  const DynamicMessage message = FromText(Sink3(), "p_int32: [1, 2]");
  const Case cases[] = {{"p_int32", "[1,2]"},   {"r_string", "[]"},
                        {"m_bool", "{}"},       {"f_message", "{}"},
                        {"f_enum", "\"ZERO\""}, {"duration", "\"0s\""},
                        {"value", "null"}};
  for (const auto& [name, expected] : cases) {
    std::string out;
    EXPECT_OK(internal::PrintFieldJson(message, Named(name), &out, {}));
    EXPECT_EQ(out, expected);
  }
}

TEST(FieldJson, ReplacesOnlyItsField) {
  internal::MemoryBudget budget({}, 0);
  DynamicMessage message =
      FromText(Sink3(), "f_int32: 1 f_bool: true p_int32: 2");
  ASSERT_OK(ParseFieldJson("[3]", &message, Named("p_int32"), {}, budget));
  ASSERT_OK(ParseFieldJson("null", &message, Named("f_bool"), {}, budget));
  EXPECT_EQ(ToText(message), "f_int32: 1 p_int32: 3");
  EXPECT_TRUE(IsInvalid(
      ParseFieldJson("1 2", &message, Named("f_int32"), {}, budget), "1:3"));
}

TEST(FieldJson, ChecksRequiredFieldsInsideTheValue) {
  internal::MemoryBudget budget({}, 0);
  DynamicMessage message(Sink2());
  EXPECT_TRUE(
      IsInvalid(ParseFieldJson("{}", &message, *Sink2().FindField("required"),
                               {}, budget),
                "required"));
}

TEST(FieldString, SetsAppendsAndPuts) {
  internal::MemoryBudget budget({}, 0);
  DynamicMessage message(Sink3());
  const Case parameters[] = {
      {"f_bool", "true"},       {"f_string", "\"\\"}, {"p_enum", "ONE"},
      {"p_enum", "2"},          {"duration", "1s"},   {"field_mask", "old"},
      {"field_mask", "a_b,cD"}, {"value", "null"},    {"int64_value", "-4"}};
  for (const auto& [name, text] : parameters) {
    EXPECT_OK(ParseFieldString(text, &message, Named(name), {}, budget));
  }
  EXPECT_OK(
      ParseEntryStrings("k", "1", &message, Named("m_int32"), {}, budget));
  EXPECT_OK(
      ParseEntryStrings("k", "2", &message, Named("m_int32"), {}, budget));
  EXPECT_EQ(
      ToJson(message),
      R"({"fBool":true,"fString":"\"\\","pEnum":["ONE","TWO"],"mInt32":{"k":2},)"
      R"("duration":"1s","fieldMask":"aB,cD","value":"null","int64Value":"-4"})");
}

TEST(FieldString, ErrorsHaveNoPosition) {
  internal::MemoryBudget budget({}, 0);
  DynamicMessage message(Sink3());
  EXPECT_EQ(
      ParseFieldString("x", &message, Named("f_int32"), {}, budget).message(),
      R"(expected an integer, got the string "x")");
  EXPECT_TRUE(IsInvalid(
      ParseFieldString("\xff", &message, Named("f_string"), {}, budget),
      "UTF-8"));
}

}  // namespace
}  // namespace dynpb::test
