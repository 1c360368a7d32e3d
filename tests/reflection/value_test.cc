// `Value`, and the calls on whole lists, oneofs and messages.

#include "dynpb/value.h"

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "absl/hash/hash.h"
#include "dynpb/compiled_path.h"
#include "dynpb/dynamic_message.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/heap.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using absl::StatusCode;
using testing::ElementsAre;

// `fields()` never reads inline, and `Get` does from its second call on.
TEST(InlineReads, AgreeWithTheGeneralPath) {
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const DynamicMessage message =
        RandomMessage(i % 2 == 0 ? Sink2() : Sink3(), random);
    for (const auto& [field, value] : message.fields()) {
      for (const FieldKey key :
           {FieldKey(field), FieldKey(field.number()),
            field.is_extension() ? FieldKey(field) : field.name()}) {
        const Value read = ValueOf(message.Get<Value>(key));
        ASSERT_TRUE(read == value && read.kind() == value.kind() &&
                    read.enum_value() == value.enum_value())
            << field.name();
      }
    }
  }
}

TEST(InlineReads, GiveTheDefaultOfAnUnsetField) {
  for (const MessageDescriptor* type : {&Sink2(), &Sink3()}) {
    const DynamicMessage empty(*type);
    for (int i = 0; i < 2; ++i) {
      for (const FieldDescriptor& field : type->fields()) {
        EXPECT_EQ(ValueOf(empty.Get<Value>(field)), DefaultValue(field))
            << field.name();
      }
    }
  }
}

// Only a number that is set by its descriptor is written inline. The narrow
// type has every slot in the message itself.
TEST(InlineWrites, AgreeWithTheGeneralPath) {
  const Schema narrow(R"(edition = "2023";
      enum Closed { option features.enum_type = CLOSED; A = 0; B = 1; }
      enum Open { C = 0; }
      message M {
        bool a = 1; sint32 b = 2 [default = -5]; fixed32 c = 3; float d = 4;
        Closed e = 5; Open f = 6;
        double g = 7 [features.field_presence = IMPLICIT];
        bool h = 8 [features.field_presence = IMPLICIT];
        oneof o { string i = 9; int64 j = 10; uint64 k = 11; bool l = 12; }
        repeated int32 m = 13; })");
  const std::vector<Value> values = {
      false,     true,       0,    1,     -7,  UINT32_MAX, 0U,    int64_t{0},
      INT64_MIN, UINT64_MAX, 0.0F, -1.5F, 0.0, -0.0,       1e300, "A"};
  Random random(1);
  for (const MessageDescriptor* type : {&narrow["M"], &Sink2(), &Sink3()}) {
    DynamicMessage by_descriptor(*type);
    DynamicMessage by_number(*type);
    for (int i = 0; i < 3000; ++i) {
      const FieldDescriptor& field = random.Pick(type->fields());
      const Value& value = random.Pick(values);
      ASSERT_EQ(by_descriptor.Set(field, value),
                by_number.Set(field.number(), value));
      ASSERT_EQ(by_descriptor, by_number) << field.name() << " " << value;
      for (const auto& [present, held] : by_number.fields()) {
        ASSERT_EQ(ValueOf(by_descriptor.Get<Value>(present)), held);
      }
    }
  }
  DynamicMessage other(Sink3());
  EXPECT_TRUE(IsInvalid(other.Set(narrow["M"].fields()[0], true)));
}

TEST(InlineReads, StillCheckTheTypeAndFollowEdits) {
  DynamicMessage message(Sink3());
  for (int i = 0; i < 2; ++i) {
    EXPECT_TRUE(
        IsInvalid(message.Get<bool>("f_int32"), "cannot read int32 as bool"));
    EXPECT_OK(DynamicMessage(Sink2()).Get<int32_t>("f_int32"));
    EXPECT_TRUE(IsInvalid(message.Get<int32_t>(Sink2().FindField("f_int32"))));
    const ListView list = message.GetList("r_int32").value();
    Must(message.MutableList("r_int32")->Append(1));
    EXPECT_EQ(list.size(), 1U);
    message.Clear();
  }
}

TEST(Value, EqualValuesHaveEqualHashes) {
  const DynamicMessage a =
      FromText(Sink3(), R"(r_int32: [1, 2] r_uint64: [1, 2] r_int64: [2, 1]
      m_int32 { key: "a" value: 1 } m_int32 { key: "b" value: 2 }
      m_int64 { key: "b" value: 2 } m_int64 { key: "a" value: 1 }
      m_uint32 { key: "b" value: 1 } m_uint32 { key: "a" value: 2 })");
  const DynamicMessage copy = a;
  const auto get = [&](const char* name) {
    return ValueOf(a.Get<Value>(name));
  };
  const std::vector<std::vector<Value>> classes = {
      {1, 1U, int64_t{1}, uint64_t{1}},
      {-1, int64_t{-1}},
      {UINT64_MAX},
      {true},
      {1.0, 1.0F},
      {0.0},
      {-0.0},
      {NAN, NAN},
      {"1", "1"},
      {a, copy},
      {get("f_message")},
      {get("r_int32"), get("r_uint64")},
      {get("r_int64")},
      {get("m_int32"), get("m_int64")},
      {get("m_uint32")}};
  for (const auto& left : classes) {
    for (const auto& right : classes) {
      EXPECT_EQ(left.front() == right.back(), &left == &right)
          << left.front() << " " << right.back();
    }
    EXPECT_EQ(absl::Hash<Value>()(left.front()),
              absl::Hash<Value>()(left.back()));
  }
}

TEST(Value, PrintsAndIsVisitedAsItsOwnType) {
  const DynamicMessage message =
      FromText(Sink3(), R"(f_enum: ONE o_enum: 9 f_float: 0.1
      f_bytes: "\377\n" f_message { f_bool: true } r_enum: [TWO, 5] r_message {}
      k_int32 { key: 2 value: "b" } k_int32 { key: 1 value: "a" })");
  std::vector<std::string> texts;
  for (const auto& [field, value] : message.fields()) {
    texts.push_back(value.DebugString());
    EXPECT_EQ(value.Visit([](auto held) { return Value(held).kind(); }),
              field.kind());
  }
  EXPECT_THAT(texts,
              ElementsAre("0.1", "{ f_bool: true }", R"("\377\n")", "ONE",
                          "[{ }]", "[TWO, 5]", "9", R"({1: "a", 2: "b"})"));
}

TEST(Value, AnEnumsDescriptorFitsOnlyItsOwnEnum) {
  DynamicMessage message(Sink3());
  const EnumDescriptor& color = *Sink3().FindField("f_enum")->enum_type();
  EXPECT_OK(message.Set("f_enum", color.FindValue("BIG")));
  EXPECT_OK(message.MutableList("r_enum")->Append(color.values()[1]));
  const Value read = ValueOf(message.Get<Value>("f_enum"));
  EXPECT_EQ(read.enum_value(), color.FindValue("BIG"));
  EXPECT_TRUE(
      IsInvalid(message.Set("f_enum", color.FindValue("NONE")), "null"));
  EXPECT_TRUE(
      IsInvalid(message.Set("f_int32", color.values()[1]), "sink3.Color"));
  DynamicMessage other(Sink2());
  EXPECT_TRUE(IsInvalid(other.Set("f_enum", color.values()[1]),
                        "expected sink2.Color"));
  // A value that was read is a plain number.
  EXPECT_OK(other.Set("f_enum", read));
  EXPECT_OK(other.Set("f_int32", read));
}

TEST(ViewOr, HandsALoopACopyOfTheView) {
  const DynamicMessage message =
      FromText(Sink3(), "r_double: [1, 2] m_bool { key: 'k' }");
  static_assert(std::is_same_v<decltype(*message.GetList("r")), ListView>);
  static_assert(std::is_same_v<decltype(message.GetMap("m").value()), MapView>);
  double sum = 0;
  for (const Value value : *message.GetList("r_double"))
    sum += *value.As<double>();
  for (const double x : *message.GetList("r_double")->AsSpan<double>())
    sum += x;
  EXPECT_EQ(sum, 6);
  EXPECT_TRUE(IsInvalid(message.GetList("m_bool"), "map as list"));
  EXPECT_TRUE(IsError(message.GetMap("none"), StatusCode::kNotFound));
}

TEST(Lists, AreEditedInBulk) {
  DynamicMessage message(Sink2());
  const ListRef list = ValueOf(message.MutableList("r_int64"));
  const auto numbers = [&] { return list.AsSpan<int64_t>().value(); };
  EXPECT_TRUE(numbers().empty());
  EXPECT_OK(list.AppendAll(std::vector<int64_t>()));
  EXPECT_FALSE(ValueOf(message.Has("r_int64")));
  EXPECT_OK(list.AppendAll(std::vector<int64_t>{1, 2}));
  EXPECT_OK(list.AppendAll(std::vector<int>{3}));
  EXPECT_OK(list.AppendAll(numbers()));
  EXPECT_OK(list.AppendAll(list));
  EXPECT_EQ(list.size(), 12U);
  list.Truncate(4);
  list.Truncate(5);
  EXPECT_OK(list.SwapElements(0, 2));
  EXPECT_TRUE(IsError(list.SwapElements(0, 4), StatusCode::kOutOfRange));
  EXPECT_TRUE(IsInvalid(list.AppendAll({4, "five"})));
  EXPECT_THAT(numbers(), ElementsAre(3, 2, 1, 1));
  EXPECT_TRUE(IsInvalid(list.AsSpan<uint64_t>(), "not a list of uint64"));
  list.Truncate(0);
  EXPECT_EQ(message, DynamicMessage(Sink2()));

  const ListRef closed = ValueOf(message.MutableList("sink2.xr_enum"));
  EXPECT_TRUE(
      IsInvalid(closed.AppendAll(std::vector<int32_t>{1, 7}), "no value 7"));
  const ListRef strings = ValueOf(message.MutableList("r_string"));
  EXPECT_OK(strings.AppendAll(std::vector<std::string>{"a", "bc"}));
  EXPECT_OK(strings.SwapElements(1, 0));
  EXPECT_EQ(ToText(message), R"(r_string: "bc" r_string: "a")");
}

TEST(Lists, StayInPlaceWithinWhatIsReserved) {
  for (const int before : {0, 3}) {
    DynamicMessage message(Sink3());
    const ListRef list = ValueOf(message.MutableList("p_int32"));
    Must(list.AppendAll(std::vector<int32_t>(before)));
    EXPECT_OK(list.Reserve(1000));
    EXPECT_EQ(ValueOf(message.Has("p_int32")), before != 0);
    Must(list.Append(1));
    const size_t used = message.MemoryUsed();
    while (list.size() < 1000) Must(list.Append(1));
    EXPECT_EQ(message.MemoryUsed(), used);
    EXPECT_TRUE(
        IsError(list.Reserve(SIZE_MAX), StatusCode::kResourceExhausted));
  }
}

TEST(Oneofs, GoByTheirDescriptors) {
  DynamicMessage message = FromText(Sink3(), "o_string: 'x'");
  const OneofDescriptor& choice = Sink3().oneofs()[0];
  EXPECT_EQ(ValueOf(message.WhichOneof(choice))->name(), "o_string");
  EXPECT_TRUE(IsInvalid(message.WhichOneof(Sink2().oneofs()[0])));
  EXPECT_TRUE(IsInvalid(message.ClearOneof(Sink2().oneofs()[0])));
  EXPECT_TRUE(IsError(message.ClearOneof("none"), StatusCode::kNotFound));
  EXPECT_OK(message.ClearOneof(choice));
  EXPECT_OK(message.ClearOneof("choice"));
  EXPECT_EQ(ToText(message), "");
}

TEST(CompiledPath, ReadsThroughSingularMessages) {
  const DynamicMessage message =
      FromText(Sink2(), "f_message { [sink2.x_message] { f_int32: 4 } }");
  const auto path = [](const char* text) {
    return CompiledPath::Create(Sink2(), text);
  };
  EXPECT_EQ(
      ValueOf(
          path("fMessage.[sink2.x_message].f_int32")->Get<int64_t>(message)),
      4);
  EXPECT_EQ(ValueOf(path("o_message.d_string")->Get<std::string>(message)),
            "seven");
  EXPECT_TRUE(ValueOf(path("f_message")->Has(message)));
  EXPECT_FALSE(ValueOf(path("o_message.r_int32")->Has(message)));
  EXPECT_TRUE(IsInvalid(path("f_int32")->Get<Value>(DynamicMessage(Sink3()))));
  for (const char* bad :
       {"", "f_mesage", "r_message.f_int32", "f_int32.x", "f_message."}) {
    EXPECT_TRUE(IsInvalid(path(bad), "path")) << bad;
  }
}

TEST(CopyFrom, TakesTheSameTypeOfAnyPool) {
  const Schema old(
      "syntax = 'proto3'; message M { int32 a = 1; bytes b = 2; M m = 3; }");
  const Schema now(
      "syntax = 'proto3'; message M { string b = 2; M m = 3; int32 c = 4; }");
  DynamicMessage message = FromText(now["M"], "c: 1");
  EXPECT_TRUE(IsInvalid(message.CopyFrom(DynamicMessage(Sink3()))));
  EXPECT_EQ(ToText(message), "c: 1");
  EXPECT_OK(message.CopyFrom(FromText(old["M"], "a: 1 m { b: 'x' m {} }")));
  EXPECT_EQ(ToText(message), R"(m { b: "x" m { } } 1: 1)");
  EXPECT_OK(message.CopyFrom(message));
  EXPECT_OK(message.CopyFrom(ValueOf(message.Get<MessageView>("m"))));
  EXPECT_OK(message.Mutable("m")->CopyFrom(message));
  EXPECT_EQ(ToText(message), R"(b: "x" m { b: "x" m { } })");
  EXPECT_TRUE(
      IsInvalid(message.CopyFrom(FromText(old["M"], R"(b: '\377')")), "UTF-8"));
  EXPECT_EQ(ToText(message), "");
}

TEST(Compact, FreesWhatEditsLeftBehind) {
  DynamicMessage message(Sink3());
  const std::string text(1000, 'x');
  for (int i = 0; i < 1000; ++i) Must(message.Set("f_string", text));
  message.Compact();
  EXPECT_LT(message.MemoryReserved(), 4000U);
  EXPECT_EQ(ValueOf(message.Get<std::string>("f_string")), text);
}

TEST(DynamicMessage, EditsItsOwnFieldsAfterItsBaseIsAssignedTo) {
  DynamicMessage message = FromText(Sink3(), "f_int32: 1");
  const DynamicMessage other = FromText(Sink2(), "f_string: 'x'");
  static_cast<MessageView&>(message) = other;
  Must(message.Set("f_bool", true));
  EXPECT_EQ(ToText(message), "f_int32: 1 f_bool: true");
}

TEST(Edits, LeaveNoPartOfAFailedCall) {
  std::string text;
  for (int i = 0; i < 30; ++i) {
    internal::Append(&text, "r_message { f_string: '", Repeat("s", 300),
                     "' } k_int32 { key: ", i, " } ");
  }
  const DynamicMessage from = FromText(Sink3(), text);
  const Value list = ValueOf(from.Get<Value>("r_message"));
  const Value map = ValueOf(from.Get<Value>("k_int32"));
  using Edit = std::function<absl::Status(MessageRef)>;
  for (const Edit& edit : std::vector<Edit>{
           [&](MessageRef to) { return to.Set("r_message", list); },
           [&](MessageRef to) { return to.Set("k_int32", map); },
           [&](MessageRef to) {
             return to.MutableList("r_message")->AppendAll(*list.AsList());
           },
           [&](MessageRef to) { return to.MergeFrom(from); },
           [&](MessageRef to) { return to.CopyFrom(from); }}) {
    size_t failures = 0;
    for (;; ++failures) {
      DynamicMessage to(Sink3());
      if (!FailAllocation(failures, [&] { Must(edit(&to)); })) break;
      EXPECT_EQ(ToText(to), "");
    }
    EXPECT_GT(failures, 0U);
  }
}

}  // namespace
}  // namespace dynpb::test
