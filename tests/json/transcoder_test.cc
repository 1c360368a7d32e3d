// The transcoder, and the memory that calls keep.

#include <thread>
#include <utility>
#include <vector>

#include "tests/json/fixtures.h"
#include "tests/support/heap.h"

namespace dynpb::test {
namespace {

// Has something of everything that needs working memory.
std::string Request(size_t copies) {
  std::string members;
  for (int i = 10; i < 50; ++i) members += Cat(",\"k", i, "\":[1.5,\"é\\n\"]");
  const std::string element = Cat(
      R"({"fBytes":"aGk=","pSint64":["1","-2"],"any":{"@type":"x/sink3.Sink",)",
      R"("fieldMask":"aB"},"timestamp":"2024-01-31T09:30:00Z","struct":{"a":null)",
      members, "}}");
  return Cat(R"({"rMessage":[)", Repeat(element + ",", copies), "{}]}");
}

TEST(Transcoder, GoesBothWaysEvenInPlace) {
  JsonTranscoder transcoder(Sink3());
  std::string text = R"({"fInt32":150,"fString":"in place"})";
  ASSERT_OK(transcoder.JsonToBinary(text, &text));
  EXPECT_EQ(text, Wire(R"(5: 150 9: {"in place"})"));
  ASSERT_OK(transcoder.BinaryToJson(text, &text));
  EXPECT_EQ(text, R"({"fInt32":150,"fString":"in place"})");
}

TEST(Transcoder, AFailureLeavesNothingBehind) {
  JsonTranscoder transcoder(Sink3());
  std::string out = "kept";
  EXPECT_TRUE(IsInvalid(transcoder.JsonToBinary(R"({"fInt32":1,})", &out)));
  EXPECT_TRUE(IsInvalid(transcoder.BinaryToJson(Wire("5: 1 `ff`"), &out)));
  EXPECT_EQ(out, "kept");
  ASSERT_OK(transcoder.BinaryToJson("", &out));
  EXPECT_EQ(out, "{}");
}

TEST(Transcoder, OutlivesItsSchemaAndAMove) {
  JsonTranscoder first(
      Schema("syntax = 'proto3'; message M { bool a = 1; }")["M"]);
  JsonTranscoder second = std::move(first);
  std::string out;
  ASSERT_OK(second.BinaryToJson(Wire("1: 1"), &out));
  EXPECT_EQ(out, R"({"a":true})");
}

TEST(Transcoder, AllocatesNothingOnceWarm) {
  for (const size_t copies : {1, 300}) {
    const std::string request = Request(copies);
    JsonTranscoder transcoder(Sink3());
    JsonPrintOptions indented;
    indented.indent = 2;
    indented.deterministic = true;
    std::string binary;
    std::string json;
    const auto allocations_of = [&](int rounds) {
      return MeasureHeap([&] {
               for (int i = 0; i < rounds; ++i) {
                 Must(transcoder.JsonToBinary(request, &binary));
                 Must(transcoder.BinaryToJson(binary, &json, indented));
                 Must(transcoder.BinaryToJson(binary, &json));
               }
             })
          .allocations;
    };
    EXPECT_GT(allocations_of(20), 0);
    EXPECT_EQ(allocations_of(20), 0);
    EXPECT_EQ(json, request);
  }
}

TEST(Transcoder, AllocatesNothingForAWideType) {
  std::string fields;
  std::string json;
  for (int i = 1; i <= 250; ++i) {
    fields += Cat("string f", i, " = ", i, ";");
    json += Cat(i == 1 ? "{" : ",", "\"f", i, "\":\"x\"");
  }
  json += "}";
  JsonTranscoder transcoder(
      Schema(Cat("syntax = 'proto3'; message M {", fields, "}"))["M"]);
  std::string text = json;
  const auto round = [&] {
    Must(transcoder.JsonToBinary(text, &text));
    Must(transcoder.BinaryToJson(text, &text));
  };
  for (int i = 0; i < 40; ++i) round();
  EXPECT_EQ(MeasureHeap(round).allocations, 0);
  EXPECT_EQ(text, json);
}

TEST(Transcoder, GivesBackTheMemoryOfAHugeRequest) {
  const std::string huge = Cat(R"({"any":{"@type":"x/sink3.Sink","pInt32":[)",
                               Repeat("100000,", 1'000'000), "1]}}");
  JsonTranscoder transcoder(Sink3());
  const auto serve = [&](std::string text, int times) {
    for (int i = 0; i < times; ++i) {
      Must(transcoder.JsonToBinary(text, &text));
      Must(transcoder.BinaryToJson(text, &text));
    }
  };
  serve(Request(1), 40);
  const auto size = static_cast<int64_t>(huge.size());
  const int64_t taken = MeasureHeap([&] { serve(huge, 1); }).kept_bytes;
  EXPECT_GT(taken, size);
  EXPECT_LT(taken + MeasureHeap([&] { serve(Request(1), 40); }).kept_bytes,
            size);
}

TEST(ParseJson, TakesInputThatLivesInTheMessageAndKeepsNoPointerToIt) {
  DynamicMessage message(Sink3());
  std::string json = R"({"fString":"{\"rString\":[\"inner\"]}"})";
  ASSERT_OK(ParseJson(json, &message));
  json.assign(json.size(), 'x');
  ASSERT_OK(
      ParseJson(ValueOf(message.Get<std::string_view>("f_string")), &message));
  EXPECT_EQ(ToJson(message), R"({"rString":["inner"]})");
}

TEST(ParseJson, ReplacesOnlyTheSubmessageThatItIsGiven) {
  DynamicMessage message =
      FromText(Sink3(), "f_int32: 1 f_message { f_int32: 2 }");
  ASSERT_OK(
      ParseJson(R"({"fBool":true})", ValueOf(message.Mutable("f_message"))));
  EXPECT_EQ(ToJson(message), R"({"fInt32":1,"fMessage":{"fBool":true}})");
}

TEST(Threads, ShareATypeFromItsFirstUseToTheirLastDestructor) {
  const Schema schema(
      "syntax = 'proto3'; enum E { A = 0; } message M { repeated E e = 1; }");
  struct User {
    void Use() const {
      EXPECT_EQ(Reprinted(type, R"({"e":[0]})"), R"({"e":["A"]})");
    }
    ~User() { Use(); }
    const MessageDescriptor& type;
  };
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      thread_local const User user{schema["M"]};
      user.Use();
    });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace
}  // namespace dynpb::test
