// A message as a value, and the ways in which a program may misuse one.

#include "dynpb/dynamic_message.h"

#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "dynpb/any.h"
#include "dynpb/load_schema.h"
#include "dynpb/typed_field.h"
#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

std::shared_ptr<const DescriptorPool> AnotherPool() {
  return ValueOf(LoadSchemaFromMemory(KitchenSinkFiles()));
}

TEST(DynamicMessage, ACopySharesNothing) {
  const char* contents =
      R"(9: {"a"} 11: {25: 1} 91: {1: {"k"} 2: {5: 1}} 300: 1)";
  std::optional<DynamicMessage> original = FromWire(Sink3(), contents);
  DynamicMessage assigned(Sink2());
  assigned = *original;
  const DynamicMessage part(ValueOf(original->Get<MessageView>("f_message")));
  original.reset();
  EXPECT_EQ(ToBytes(assigned), Wire(contents));
  EXPECT_EQ(ToBytes(part), Wire("25: 1"));
}

TEST(DynamicMessage, HandlesGoAlongWithAMoveOrASwap) {
  DynamicMessage first(Sink3());
  const MessageRef child = ValueOf(first.Mutable("f_message"));
  DynamicMessage second = std::move(first);
  DynamicMessage third(Sink2());
  swap(second, third);
  Must(child.Set("f_int32", 1));
  EXPECT_EQ(ToBytes(third), Wire("11: {5: 1}"));
  EXPECT_EQ(&second.descriptor(), &Sink2());
}

TEST(DynamicMessage, AMovedFromMessageIsEmptyAndUsable) {
  std::optional<DynamicMessage> source(
      *AnotherPool()->FindMessage("sink3.Sink"));
  Must(source->Set("f_int32", 1));
  { const DynamicMessage taker = *std::move(source); }
  // NOLINTBEGIN(bugprone-use-after-move)
  EXPECT_EQ(ToBytes(*source), "");
  EXPECT_EQ(source->MemoryUsed(), 0);
  Must(source->Set("f_int32", 2));
  DynamicMessage& same = *source;
  *source = std::move(same);
  EXPECT_EQ(ToBytes(*source), Wire("5: 2"));
  // NOLINTEND(bugprone-use-after-move)
}

TEST(DynamicMessage, KeepsItsPoolAliveAndNoLonger) {
  auto pool = AnotherPool();
  const std::weak_ptr<const DescriptorPool> watch = pool;
  std::optional<DynamicMessage> message(*pool->FindMessage("sink3.Sink"));
  pool.reset();
  EXPECT_OK(message->ParseFromString(Wire("11: {5: 1}")));
  message.reset();
  EXPECT_TRUE(watch.expired());
}

TEST(DynamicMessage, EqualityIsOfContents) {
  const struct {
    const char* a;
    const char* b;
    bool equal;
  } cases[] = {
      {"105: {1: 1} 105: {1: 2}", "105: {1: 2} 105: {1: 1}", true},
      {"1: 0x7ff8000000000000i64", "1: 0x7ff8000000000000i64", true},
      {"25: 1 25: 2", "25: {1 2}", true},
      {"1: 0.0", "1: -0.0", false},
      {"5: 0", "", false},
      {"1005: 0", "1003: 0", false},
      {"25: 1 25: 2", "25: 2 25: 1", false},
      {"25: 1", "25: 1 25: 1", false},
      {"105: {1: 1}", "105: {1: 2}", false},
      {"105: {1: 1}", R"(105: {1: 1 2: {"a"}})", false},
      {R"(31: {11: {9: {"a"}}})", R"(31: {11: {9: {"b"}}})", false},
      {"300: 1", "300: 2", false},
  };
  for (const auto& [a, b, equal] : cases) {
    EXPECT_EQ(FromWire(Sink2(), a) == FromWire(Sink2(), b), equal) << a;
    EXPECT_EQ(FromWire(Sink2(), b) != FromWire(Sink2(), a), !equal) << a;
  }
  EXPECT_NE(DynamicMessage(Sink2()), DynamicMessage(Sink3()));
}

TEST(DynamicMessage, ClearingReusesTheArenaAndKeepsTheOutermostHandle) {
  DynamicMessage message(Sink3());
  const MessageRef handle = &message;
  const size_t empty = message.MemoryUsed();
  Must(handle.Set("f_bytes", std::string(10000, 'x')));
  EXPECT_GE(message.MemoryUsed(), empty + 10000);
  EXPECT_GE(message.MemoryReserved(), message.MemoryUsed());
  handle.Clear();
  EXPECT_EQ(message.MemoryUsed(), empty);
  Must(handle.Set("f_int32", 1));
  EXPECT_EQ(ToBytes(message), Wire("5: 1"));
}

TEST(DynamicMessage, ParsingIntoAPartLeavesTheRest) {
  DynamicMessage message = FromWire(Sink3(), R"(9: {"a"} 11: {5: 1})");
  const MessageRef child = ValueOf(message.Mutable("f_message"));
  Must(child.ParseFromString(Wire("3: 1")));
  EXPECT_EQ(ToBytes(message), Wire(R"(9: {"a"} 11: {3: 1})"));
  EXPECT_TRUE(IsInvalid(child.ParseFromString("\x08")));
  EXPECT_EQ(ToBytes(message), Wire(R"(9: {"a"} 11: {})"));
}

TEST(DynamicMessage, ConcurrencyOfReadersAndOfFirstUse) {
  Random random(4);
  const std::string bytes = ToBytes(RandomMessage(Sink2(), random));
  const auto pool = AnotherPool();
  const DynamicMessage shared =
      FromWire(Sink3(), R"(85: {1: {"k"} 2: 1} 11: {})");
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      DynamicMessage own(*pool->FindMessage("sink2.Sink"));
      EXPECT_OK(own.ParseFromString(bytes));
      EXPECT_EQ(ToBytes(own), bytes);
      EXPECT_EQ(DynamicMessage(shared), shared);
      EXPECT_EQ(
          ValueOf(ValueOf(shared.Get<MapView>("m_int32")).Get<int32_t>("k")),
          1);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

TEST(Misuse, AMessageMergesWithItselfItsChildAndItsParent) {
  const char* contents = "11: {25: 2} 25: 1 300: 1";
  DynamicMessage message = FromWire(Sink3(), contents);
  Must(message.MergeFrom(message));
  EXPECT_EQ(ToBytes(message),
            Wire("11: {25: 2 25: 2} 25: 1 25: 1 300: 1 300: 1"));

  message = FromWire(Sink3(), contents);
  Must(ValueOf(message.Mutable("f_message")).MergeFrom(message));
  EXPECT_EQ(ToBytes(message),
            Wire("11: {11: {25: 2} 25: 2 25: 1 300: 1} 25: 1 300: 1"));

  message = FromWire(Sink3(), "71: {65: 1 25: 2}");
  Must(message.MergeFrom(ValueOf(message.Get<MessageView>("o_message"))));
  EXPECT_EQ(ToBytes(message), Wire("25: 2 65: 1"));
}

TEST(Misuse, AFieldIsSetFromItsOwnValue) {
  const char* contents =
      R"(9: {"a"} 11: {5: 1} 29: {"b"} 69: {"c"} 85: {1: {"k"} 2: 1})";
  DynamicMessage message = FromWire(Sink3(), contents);
  for (const auto& [field, value] : message.fields())
    Must(message.Set(field, value));
  EXPECT_EQ(ToBytes(message), Wire(contents));

  message = FromWire(Sink3(), "5: 1");
  Must(message.Set("f_message", message));
  Must(ValueOf(message.MutableList("r_message")).Append(message));
  EXPECT_EQ(ToBytes(message), Wire("5: 1 11: {5: 1} 31: {5: 1 11: {5: 1}}"));
}

TEST(Misuse, AMessageIsParsedFromAStringInsideIt) {
  const std::string inner = Repeat(Wire(R"(29: {"inner"})"), 2000);
  for (const bool alias : {false, true}) {
    ParseOptions options;
    options.alias_input = alias;
    DynamicMessage message(Sink3());
    Must(message.Set("f_bytes", inner));
    Must(message.ParseFromString(
        ValueOf(message.Get<std::string_view>("f_bytes")), options));
    EXPECT_EQ(ToBytes(message), inner);
  }
  DynamicMessage message = FromWire(Sink3(), "300: 1");
  for (int i = 0; i < 3; ++i)
    Must(message.MergeFromString(message.unknown_fields()));
  EXPECT_EQ(ToBytes(message), Repeat(Wire("300: 1"), 8));
}

TEST(Misuse, WhatComesFromAnotherPoolIsAStatus) {
  const auto pool = AnotherPool();
  const MessageDescriptor& twin = *pool->FindMessage("sink2.Sink");
  DynamicMessage message(Sink2());
  EXPECT_TRUE(
      IsInvalid(message.Set(twin.FindField("f_int32"), 1), "another pool"));
  EXPECT_TRUE(IsInvalid(message.Has(pool->FindExtension("sink2.x_int32")),
                        "another pool"));
  EXPECT_TRUE(
      IsInvalid(message.Has(Sink3().FindField("f_int32")), "not a field of"));
  EXPECT_TRUE(IsInvalid(message.Has(Sink2().FindField("absent")), "null"));
  EXPECT_TRUE(
      IsInvalid(message.MergeFrom(DynamicMessage(twin)), "another pool"));
  EXPECT_TRUE(IsInvalid(message.Set("f_message", DynamicMessage(twin)),
                        "another pool"));
  EXPECT_TRUE(IsInvalid(
      ValueOf(TypedField<bool>::Create(twin, "f_bool")).Get(message)));
  for (const int number : {0, -1, 300, INT32_MAX, INT32_MIN}) {
    EXPECT_TRUE(IsError(message.Has(number), absl::StatusCode::kNotFound));
  }
}

TEST(Misuse, AnExtensionThatLostItsNumberIsAStatus) {
  const auto pool = ValueOf(LoadSchemaFromMemory(
      {{"m.proto", "syntax = 'proto2'; message M { extensions 1; }"},
       {"a.proto",
        "syntax = 'proto2'; import 'm.proto'; extend M { optional int32 a = 1; "
        "}"},
       {"b.proto",
        "syntax = 'proto2'; import 'm.proto'; extend M { optional bytes b = 1; "
        "}"}}));
  DynamicMessage message(*pool->FindMessage("M"));
  EXPECT_OK(message.Set("a", 1));
  EXPECT_TRUE(IsInvalid(message.Has(pool->FindExtension("b")), "not a field"));
}

TEST(Misuse, AHandleToARemovedPartIsHarmless) {
  DynamicMessage message(Sink3());
  const MessageRef displaced = ValueOf(message.Mutable("o_message"));
  Must(message.Set("o_int32", 1));
  Must(displaced.Set("f_string", "unseen"));
  EXPECT_EQ(ToBytes(message), Wire("65: 1"));
}

TEST(Any, PacksAndUnpacksAcrossPools) {
  const DynamicMessage payload = FromWire(Sink2(), "5: 1");
  DynamicMessage message(Sink3());
  const MessageRef any = ValueOf(message.Mutable("any"));
  Must(PackAny(payload, any));
  EXPECT_EQ(ToBytes(any),
            Wire(R"(1: {"type.googleapis.com/sink2.Sink"} 2: {5: 1})"));
  EXPECT_EQ(ValueOf(UnpackAny(any)), payload);

  DynamicMessage twin(*AnotherPool()->FindMessage("sink2.Sink"));
  Must(UnpackAnyTo(any, &twin));
  EXPECT_EQ(ToBytes(twin), Wire("5: 1"));
  EXPECT_TRUE(IsInvalid(UnpackAnyTo(any, &message), "holds \"sink2.Sink\""));
}

TEST(Any, AMessageTakesTheContentsOfItsOwnAny) {
  DynamicMessage message = FromWire(Sink3(), R"(9: {"text"})");
  const MessageRef any = ValueOf(message.Mutable("any"));
  Must(PackAny(message, any));
  Must(UnpackAnyTo(any, &message));
  EXPECT_EQ(ToBytes(message), Wire(R"(9: {"text"} 200: {})"));
}

TEST(Any, RefusesOtherTypesAndBadUrls) {
  DynamicMessage message(Sink3());
  EXPECT_TRUE(
      IsInvalid(PackAny(message, &message), "expected google.protobuf.Any"));
  const MessageRef any = ValueOf(message.Mutable("any"));
  Must(any.Set("type_url", "sink3.Sink"));
  EXPECT_TRUE(IsInvalid(UnpackAny(any), "invalid type URL"));
  Must(any.Set("type_url", "host/no.Such"));
  EXPECT_TRUE(IsError(UnpackAny(any), absl::StatusCode::kNotFound, "no.Such"));
}

}  // namespace
}  // namespace dynpb::test
