// Getting and setting fields, lists and maps through the public API.

#include <cmath>
#include <cstdint>
#include <map>
#include <string>

#include "dynpb/dynamic_message.h"
#include "dynpb/typed_field.h"
#include "gtest/gtest.h"
#include "src/reflection/check_type.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using absl::StatusCode;

template <typename T>
void CheckType(const std::string& type, T value, T declared_default) {
  SCOPED_TRACE(type);
  for (const std::string& name :
       {"f_" + type, "o_" + type, "d_" + type, "sink2.x_" + type}) {
    DynamicMessage message(Sink2());
    const auto typed = ValueOf(TypedField<T>::Create(Sink2(), name));
    const T unset = name[0] == 'd' ? declared_default : T();
    EXPECT_TRUE(ValueOf(message.Get<T>(name)) == unset &&
                *typed.Get(message) == unset);
    Must(message.Set(typed.field().number(), value));
    EXPECT_TRUE(ValueOf(message.Has(name)));
    EXPECT_TRUE(ValueOf(message.Get<T>(typed.field())) == value &&
                *typed.Get(message) == value);
    Must(message.ClearField(&typed.field()));
    EXPECT_FALSE(ValueOf(message.Has(name)));
  }
  DynamicMessage message(Sink2());
  const ListRef list = ValueOf(message.MutableList("r_" + type));
  const MapRef map = ValueOf(message.MutableMap("m_" + type));
  Must(list.Append(value));
  Must(map.Set("key", value));
  EXPECT_TRUE(ValueOf(list.Get<T>(0)) == value &&
              ValueOf(map.Get<T>("key")) == value);
}

TEST(Fields, EveryTypeWorksInEveryShape) {
  CheckType("double", -1e300, 1.5);
  CheckType("float", 0.1F, 1.5F);
  CheckType("bool", true, true);
  CheckType<int32_t>("enum", -1, 2);
  for (const char* type : {"int32", "sint32", "sfixed32"})
    CheckType<int32_t>(type, INT32_MIN, 7);
  for (const char* type : {"int64", "sint64", "sfixed64"})
    CheckType<int64_t>(type, INT64_MIN, 7);
  for (const char* type : {"uint32", "fixed32"})
    CheckType<uint32_t>(type, UINT32_MAX, 7);
  for (const char* type : {"uint64", "fixed64"})
    CheckType<uint64_t>(type, UINT64_MAX, 7);
  for (const char* type : {"string", "bytes"})
    CheckType<std::string_view>(type, "text", "seven");
}

TEST(Fields, MessagesAndGroupsAreReadEmptyAndMadeOnDemand) {
  DynamicMessage message(Sink2());
  const auto child =
      ValueOf(TypedField<MessageView>::Create(Sink2(), "f_message"));
  EXPECT_EQ(ValueOf(message.Get<MessageView>("f_message")),
            DynamicMessage(Sink2()));
  EXPECT_EQ(*child.Get(message), DynamicMessage(Sink2()));
  EXPECT_FALSE(ValueOf(message.Has("f_message")));
  Must(ValueOf(message.Mutable("f_message")).Set("f_int32", 1));
  Must(ValueOf(message.Mutable("f_group")).Set("sink", *child.Get(message)));
  EXPECT_EQ(ToBytes(message), Wire("10: !{2: {5: 1}} 11: {5: 1}"));
}

TEST(Fields, ABadValueIsAStatusAndChangesNothing) {
  const DynamicMessage other(Sink2());
  const struct {
    const char* field;
    Value value;
    StatusCode code;
    const char* error;
  } cases[] = {
      {"f_int32", "1", StatusCode::kInvalidArgument,
       "sink3.Sink.f_int32: expected int32, got string"},
      {"f_int64", 1.0, StatusCode::kInvalidArgument, "got double"},
      {"f_int64", true, StatusCode::kInvalidArgument, "got bool"},
      {"f_bool", 1, StatusCode::kInvalidArgument, "expected bool"},
      {"o_string", 1, StatusCode::kInvalidArgument, "expected string"},
      {"o_string", "a\xff", StatusCode::kInvalidArgument,
       "invalid UTF-8 at byte 1"},
      {"f_enum", "TWOO", StatusCode::kInvalidArgument, "did you mean \"TWO\""},
      {"o_message", other, StatusCode::kInvalidArgument,
       "expected sink3.Sink, got sink2.Sink"},
      {"r_int32", 1, StatusCode::kInvalidArgument, "expected list"},
      {"m_int32", 1, StatusCode::kInvalidArgument, "expected map"},
      {"f_int32", int64_t{1} << 31, StatusCode::kOutOfRange,
       "2147483648 is out of range for int32"},
      {"f_uint64", -1, StatusCode::kOutOfRange, "-1"},
      {"f_sint64", UINT64_MAX, StatusCode::kOutOfRange, "18446744073709551615"},
      {"f_float", 1e39, StatusCode::kOutOfRange, "float"},
      {"f_innt32", 1, StatusCode::kNotFound, "did you mean \"f_int32\""},
  };
  const DynamicMessage before = FromWire(Sink3(), "5: 1 65: 1");
  DynamicMessage message = before;
  for (const auto& [field, value, code, error] : cases) {
    EXPECT_TRUE(IsError(message.Set(field, value), code, error));
    EXPECT_EQ(message, before);
  }
}

TEST(Fields, SettersConvertWhatFits) {
  DynamicMessage message(Sink3());
  Must(message.Set("f_double", 3));
  Must(message.Set("f_float", 0.5));
  Must(message.Set("f_uint32", int64_t{7}));
  Must(message.Set("f_enum", "BIG"));
  EXPECT_EQ(ToBytes(message), Wire("1: 3.0 2: 0.5i32 13: 7 14: 1000"));
}

TEST(Fields, OnlyAClosedEnumRefusesAnUndeclaredNumber) {
  DynamicMessage closed(Sink2());
  EXPECT_TRUE(IsInvalid(closed.Set("f_enum", 3), "has no value 3"));
  EXPECT_TRUE(IsInvalid(ValueOf(closed.MutableList("p_enum")).Append(999)));
  EXPECT_TRUE(IsInvalid(ValueOf(closed.MutableMap("m_enum")).Set("k", -2)));
  EXPECT_TRUE(closed.fields().empty());
  EXPECT_OK(DynamicMessage(Sink3()).Set("f_enum", 3));
}

TEST(Fields, ReadingWidensButNeverNarrows) {
  const DynamicMessage message =
      FromWire(Sink3(), "2: 0.5i32 3: 1 5: -1 13: 4294967295");
  EXPECT_EQ(ValueOf(message.Get<int64_t>("f_int32")), -1);
  EXPECT_EQ(ValueOf(message.Get<int64_t>("f_uint32")), 4294967295);
  EXPECT_EQ(ValueOf(message.Get<double>("f_float")), 0.5);
  EXPECT_EQ(ValueOf(message.Get<Value>("f_int64")).kind(), Value::Kind::kInt64);
  EXPECT_TRUE(IsInvalid(message.Get<int32_t>("f_int64"),
                        "f_int64: cannot read int64 as int32"));
  EXPECT_TRUE(IsInvalid(message.Get<uint64_t>("f_int32")));
  EXPECT_TRUE(IsInvalid(message.Get<int32_t>("r_int32"), "cannot read list"));
  EXPECT_TRUE(IsInvalid(TypedField<int64_t>::Create(Sink3(), "f_int32"),
                        "exactly int64"));
  EXPECT_TRUE(IsInvalid(TypedField<bool>::Create(Sink3(), "r_bool")));
}

TEST(Fields, AFieldWithoutPresenceIsAbsentAtZero) {
  DynamicMessage message = FromWire(Sink3(), R"(5: 1 9: {"a"})");
  Must(message.Set("f_int32", 0));
  Must(message.Set("f_string", ""));
  Must(message.Set("d_int32", 0));
  EXPECT_EQ(ToBytes(message), Wire("125: 0"));
}

TEST(Fields, AOneofHoldsItsLastMember) {
  const Schema narrow(
      "syntax = 'proto3'; message M { oneof choice { double o_double = 1; "
      "string o_string = 2; sint64 o_sint64 = 3; } }");
  for (const MessageDescriptor* type : {&narrow["M"], &Sink2()}) {
    DynamicMessage message(*type);
    EXPECT_EQ(ValueOf(message.WhichOneof("choice")), nullptr);
    Must(message.Set("o_double", 1));
    Must(message.Set("o_sint64", 0));
    Must(message.ClearField("o_string"));
    EXPECT_EQ(ValueOf(message.WhichOneof("choice")),
              type->FindField("o_sint64"));
    EXPECT_EQ(ValueOf(message.Get<double>("o_double")), 0);
    Must(message.ClearField("o_sint64"));
    EXPECT_EQ(ValueOf(message.WhichOneof("choice")), nullptr);
    EXPECT_TRUE(IsError(message.WhichOneof("other"), StatusCode::kNotFound));
  }
}

TEST(Fields, IterationIsByNumberWithExtensionsAmongTheFields) {
  const Schema schema(R"(syntax = "proto2";
    message M { optional int32 c = 9; optional int32 a = 1; optional int32 z = 2;
                extensions 5; }
    extend M { optional int32 b = 5; })");
  const DynamicMessage message = FromWire(schema["M"], "9: 3 5: 2 1: 1");
  std::string seen;
  for (auto [field, value] : message.fields()) {
    seen += std::string(field.name()) + std::to_string(*value.As<int32_t>());
  }
  EXPECT_EQ(seen, "a1b2c3");
  EXPECT_EQ(ToBytes(message), Wire("1: 1 5: 2 9: 3"));
}

TEST(Fields, UnknownFieldsAreReplacedByWellFormedRecordsOnly) {
  DynamicMessage message = FromWire(Sink3(), "300: 1");
  EXPECT_TRUE(IsInvalid(message.SetUnknownFields("\x08"), "truncated"));
  EXPECT_EQ(message.unknown_fields(), Wire("300: 1"));
  Must(message.SetUnknownFields(Wire("301: 2")));
  EXPECT_EQ(message.unknown_fields(), Wire("301: 2"));
}

TEST(Lists, AHandleFollowsEdits) {
  DynamicMessage message(Sink3());
  const ListView view = ValueOf(message.Get<ListView>("p_int32"));
  const ListRef list = ValueOf(message.MutableList("p_int32"));
  for (int i = 0; i < 100; ++i) Must(list.Append(i));
  while (list.size() > 3) Must(list.Erase(1));
  Must(list.Set(1, -1));
  std::string seen;
  for (const Value value : view)
    seen += std::to_string(*value.As<int32_t>()) + " ";
  EXPECT_EQ(seen, "0 -1 99 ");
  EXPECT_TRUE(
      IsError(view.Get<int32_t>(3), StatusCode::kOutOfRange, "list of 3"));
  EXPECT_TRUE(IsError(list.Set(3, 0), StatusCode::kOutOfRange));
  EXPECT_TRUE(IsInvalid(list.AppendMessage(), "not a list of messages"));
  while (!list.empty()) Must(list.Erase(0));
  EXPECT_FALSE(ValueOf(message.Has("p_int32")));
}

TEST(Lists, MessagesStayPutAsTheListGrows) {
  DynamicMessage message(Sink3());
  const ListRef list = ValueOf(message.MutableList("r_message"));
  const MessageRef first = ValueOf(list.AppendMessage());
  for (int i = 0; i < 100; ++i) Must(list.AppendMessage().status());
  Must(first.Set("f_int32", 1));
  EXPECT_EQ(ValueOf(ValueOf(list.Mutable(0)).Get<int32_t>("f_int32")), 1);
}

TEST(Lists, AWholeListOrMapIsSetOnlyIfAllOfItFits) {
  DynamicMessage message =
      FromWire(Sink3(), R"(43: {1 -1} 44: {5} 85: {1: {"k"} 2: 1})");
  const ListView mixed = ValueOf(message.Get<ListView>("p_int64"));
  EXPECT_TRUE(IsError(message.Set("p_uint64", mixed), StatusCode::kOutOfRange));
  Must(message.Set("p_int32", mixed));
  Must(message.Set("m_int64", ValueOf(message.Get<MapView>("m_int32"))));
  EXPECT_EQ(ToBytes(message), Wire(R"(43: {1 -1} 44: {5} 45: {1 -1}
                                      83: {1: {"k"} 2: 1} 85: {1: {"k"} 2: 1})"));
}

template <typename Key, typename MakeKey>
void CheckAgainstStdMap(const char* field, MakeKey make_key) {
  Random random(3);
  DynamicMessage message(Sink3());
  const MapRef map = ValueOf(message.MutableMap(field));
  std::map<Key, std::string> model;
  for (int i = 0; i < 5000; ++i) {
    // The map swells past the size at which it is indexed, and drains again.
    const Key key = make_key(random.Below(60));
    if (random.Below(10) < (i / 500 % 2 == 0 ? 2 : 10)) {
      Must(map.Erase(key));
      model.erase(key);
    } else {
      Must(map.Set(key, model[key] = std::to_string(i)));
    }
    std::map<Key, std::string> seen;
    for (const auto& [k, v] : map)
      seen[*k.template As<Key>()] = *v.template As<std::string>();
    const Key probe = make_key(random.Below(60));
    ASSERT_TRUE(seen == model && map.size() == model.size() &&
                ValueOf(map.Has(probe)) == (model.count(probe) == 1) &&
                ValueOf(message.Has(field)) != model.empty());
  }
}

TEST(Maps, BehaveAsAStandardMapDoes) {
  CheckAgainstStdMap<std::string>(
      "k_string", [](size_t n) { return std::string(n / 2, 'a' + n % 2); });
  CheckAgainstStdMap<int32_t>(
      "k_sint32", [](size_t n) { return static_cast<int32_t>(n) - 30; });
  CheckAgainstStdMap<uint64_t>("k_fixed64", [](size_t n) { return n << 50; });
  CheckAgainstStdMap<bool>("k_bool", [](size_t n) { return n % 2 == 0; });
}

TEST(Maps, MutableAddsAMessageOnce) {
  DynamicMessage message(Sink3());
  const MapRef map = ValueOf(message.MutableMap("m_message"));
  Must(ValueOf(map.Mutable("k")).Set("f_int32", 1));
  Must(ValueOf(map.Mutable("k")).Set("f_int64", 2));
  EXPECT_EQ(ToBytes(message), Wire(R"(91: {1: {"k"} 2: {3: 2 5: 1}})"));
  EXPECT_TRUE(IsError(map.Get<MessageView>("other"), StatusCode::kNotFound));
  EXPECT_TRUE(IsInvalid(map.Has(1), "expected string"));
  EXPECT_TRUE(IsInvalid(map.Mutable("\xff"), "UTF-8"));
  EXPECT_TRUE(
      IsInvalid(message.Mutable("m_message"), "not a singular message"));
  EXPECT_TRUE(IsInvalid(message.MutableList("m_message"), "not a list"));
  EXPECT_TRUE(IsInvalid(message.MutableMap("r_message"), "not a map"));
}

}  // namespace
}  // namespace dynpb::test
