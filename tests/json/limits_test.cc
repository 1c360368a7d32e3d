// The exact edges of the limits. tests/limits goes far past them.

#include "tests/json/fixtures.h"

namespace dynpb::test {
namespace {

TEST(JsonLimits, DepthIsCountedAsInTheBinaryFormat) {
  const struct {
    std::string_view json;
    int depth;
  } cases[] = {
      {R"({"rMessage":[{"fMessage":{}}]})", 2},
      {R"({"mInt32":{"a":1}})", 1},
      {R"({"mMessage":{"a":{}}})", 2},
      {R"({"struct":{"a":[1]}})", 5},
      {R"({"any":{"@type":"x/sink3.Sink","empty":{}}})", 3},
      {R"({"any":{"@type":"x/google.protobuf.Any","value":{}}})", 2},
  };
  for (const auto& [json, depth] : cases) {
    SCOPED_TRACE(json);
    DynamicMessage message(Sink3());
    JsonParseOptions parse;
    JsonPrintOptions print;
    parse.limits.max_depth = print.limits.max_depth = depth;
    ASSERT_OK(ParseJson(json, &message, parse));
    EXPECT_EQ(ToJson(message, print), json);

    parse.limits.max_depth = print.limits.max_depth = depth - 1;
    std::string out;
    EXPECT_TRUE(IsPastLimit(PrintJson(message, &out, print), "max_depth"));
    EXPECT_TRUE(IsPastLimit(ParseJson(json, &message, parse), "max_depth"));
  }
}

TEST(JsonLimits, IgnoredValuesCountTowardDepth) {
  JsonParseOptions options;
  options.ignore_unknown_fields = true;
  const auto nested = [](size_t depth) {
    return Cat("{\"x\":", Repeat("[", depth), Repeat("]", depth), "}");
  };
  EXPECT_OK(TryJson(Sink3(), nested(100), options));
  const absl::Status status = TryJson(Sink3(), nested(101), options);
  EXPECT_TRUE(IsPastLimit(status, "[0]...: nested deeper than max_depth"));
}

TEST(JsonLimits, TheSizeLimitIsOnTheText) {
  const std::string json =
      Cat(R"({"rString":[)", Repeat("\"<\",", 999), "\"\"]}");
  DynamicMessage message(Sink3());
  JsonParseOptions parse;
  JsonPrintOptions print;
  parse.limits.max_message_bytes = print.limits.max_message_bytes = json.size();
  ASSERT_OK(ParseJson(json, &message, parse));
  EXPECT_EQ(ToJson(message, print), json);
  EXPECT_TRUE(
      IsPastLimit(TryJson(Sink3(), json + " ", parse), "max_message_bytes"));

  std::string out;
  print.html_safe = true;
  EXPECT_TRUE(
      IsPastLimit(PrintJson(message, &out, print), "max_message_bytes"));
  print.html_safe = false;
  --print.limits.max_message_bytes;
  EXPECT_TRUE(
      IsPastLimit(PrintJson(message, &out, print), "max_message_bytes"));
}

TEST(JsonLimits, TheCopiesOfNestedPayloadsCountTowardMemory) {
  const auto nested = [](size_t depth) {
    return Cat(R"({"any":)",
               Repeat(R"({"@type":"x/google.protobuf.Any","value":)", depth),
               R"({"@type":"x/sink3.Sink","fString":")", Repeat("x", 100'000),
               "\"}", Repeat("}", depth + 1));
  };
  JsonParseOptions options;
  options.limits.max_memory_bytes = 0;
  EXPECT_OK(TryJson(Sink3(), nested(40), options));
  EXPECT_TRUE(
      IsPastLimit(TryJson(Sink3(), nested(90), options), "max_memory_bytes"));
}

TEST(JsonLimits, PrintedPayloadsShareOneMemoryBudget) {
  const std::string any = R"({"any":{"@type":"x/sink3.Sink"}},)";
  DynamicMessage message(Sink3());
  ASSERT_OK(
      ParseJson(Cat(R"({"rMessage":[)", Repeat(any, 1000), "{}]}"), &message));
  JsonPrintOptions options;
  options.limits.max_memory_bytes = 10'000;
  std::string out;
  EXPECT_TRUE(
      IsPastLimit(PrintJson(message, &out, options), "max_memory_bytes"));
}

}  // namespace
}  // namespace dynpb::test
