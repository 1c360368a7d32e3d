// What descriptors say of a schema.

#include "dynpb/descriptor.h"

#include <cstdint>
#include <string>
#include <string_view>
#include <thread>
#include <type_traits>
#include <vector>

#include "absl/base/casts.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "dynpb/options.h"
#include "gtest/gtest.h"
#include "src/descriptor/access.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using Access = internal::DescriptorAccess;
using internal::Cat;
using internal::WellKnown;

static_assert(!std::is_copy_constructible_v<FieldDescriptor>);
static_assert(!std::is_default_constructible_v<MessageDescriptor>);
static_assert(!std::is_default_constructible_v<DescriptorPool>);

TEST(Descriptor, IsFoundByEachOfItsNames) {
  const Schema schema(R"(package p; import "google/protobuf/any.proto";
    message M {
      optional int32 unit_price = 2;
      oneof o { M m = 1; E e = 9 [json_name = "E"]; }
      enum E { option allow_alias = true; A = 0; B = 5; C = 0; }
      message N { extend M { optional bool x = 100; } }
      extensions 100; reserved "gone";
    }
    service S { rpc R(M) returns (stream M.N); })");
  const DescriptorPool& pool = schema.pool();
  const MessageDescriptor& type = schema["p.M"];
  const FieldDescriptor& price = type.fields()[0];
  EXPECT_EQ(price.full_name(), "p.M.unit_price");
  EXPECT_EQ(type.FindField("unit_price"), &price);
  EXPECT_EQ(type.FindField(2), &price);
  EXPECT_EQ(type.FindFieldByJsonName("unitPrice"), &price);
  EXPECT_EQ(type.FindFieldByJsonName("E")->containing_oneof(),
            type.FindOneof("o"));
  EXPECT_EQ(type.FindOneof("o")->fields().size(), 2U);
  for (const int number : {INT32_MIN, -1, 0, 3, 100})
    EXPECT_EQ(type.FindField(number), nullptr);
  EXPECT_TRUE(Access::IsReservedName(type, "gone"));
  EXPECT_FALSE(Access::IsReservedName(type, "m"));

  const EnumDescriptor& values = *pool.FindEnum("p.M.E");
  EXPECT_EQ(values.FindValue(0)->name(), "A");
  EXPECT_EQ(values.FindValue(5), values.FindValue("B"));
  EXPECT_EQ(values.FindValue(1), nullptr);

  const FieldDescriptor& extension = *pool.FindExtension("p.M.N.x");
  EXPECT_EQ(pool.FindExtension(type, 100), &extension);
  EXPECT_EQ(&extension.containing_type(), &type);
  EXPECT_EQ(Access::extension_scope(extension), &schema["p.M.N"]);
  EXPECT_EQ(Access::extensions_of(type).size(), 1U);

  const MethodDescriptor& method = *pool.FindService("p.S")->FindMethod("R");
  EXPECT_EQ(method.full_name(), "p.S.R");
  EXPECT_EQ(method.output_type().containing_type(), &method.input_type());
  EXPECT_TRUE(method.server_streaming() && !method.client_streaming());

  EXPECT_EQ(type.file().imports()[0],
            pool.FindFile("google/protobuf/any.proto"));
  for (const char* name : {"", "p", "..p.M", "M", "p.M.E", "p.S"}) {
    EXPECT_EQ(pool.FindMessage(name), nullptr) << name;
  }
}

std::string Behavior(const FieldDescriptor& field) {
  return Cat(FieldTypeName(field.type()), field.is_map() ? " map" : "",
             field.has_presence() ? " presence" : "",
             field.is_required() ? " required" : "",
             field.is_packed() ? " packed" : "",
             field.validates_utf8() ? " utf8" : "",
             Access::is_closed_enum(field) ? " closed" : "",
             field.containing_oneof() != nullptr ? " oneof" : "");
}

// Of the fields of "M", and then of its first map's key and value.
void ExpectBehaviors(std::string_view source,
                     const std::vector<std::string>& expected) {
  const Schema schema(source);
  std::string set;
  ASSERT_OK(SerializeDescriptorSet(schema.pool().files(), &set));
  const auto from_set = ValueOf(LoadSchemaFromMemory({{"set", set}}));
  for (const MessageDescriptor* type :
       {&schema["M"], from_set->FindMessage("M")}) {
    std::vector<std::string> actual;
    for (const MessageDescriptor* holder :
         {type, &type->nested_messages()[0]}) {
      for (const FieldDescriptor& field : holder->fields())
        actual.push_back(Behavior(field));
    }
    EXPECT_EQ(actual, expected) << source;
  }
}

TEST(Descriptor, Proto2Behavior) {
  ExpectBehaviors(
      R"(enum E { A = 0; } message M {
      map<string, E> m = 1; required string s = 2; repeated E r = 3;
      repeated bool p = 4 [packed = true]; optional group G = 5 {} })",
      {"message map", "string presence required", "enum closed", "bool packed",
       "group presence", "string presence", "enum presence closed"});
}

TEST(Descriptor, Proto3Behavior) {
  ExpectBehaviors(
      R"(syntax = "proto3"; enum E { A = 0; } message M {
      map<string, M> m = 1; bytes b = 2; repeated E r = 3; repeated bool p = 4 [packed = false];
      optional string s = 5; oneof o { bool in = 6; } })",
      {"message map", "bytes", "enum packed", "bool", "string presence utf8",
       "bool presence oneof", "string utf8", "message presence"});
  EXPECT_TRUE(Schema("syntax = 'proto3'; message M { optional M m = 1; }")["M"]
                  .oneofs()
                  .empty());
}

TEST(Descriptor, FeaturesAreInheritedAndOverridden) {
  ExpectBehaviors(R"(edition = "2023"; enum E { A = 0; } message M {
      map<string, M> m = 1; repeated E r = 2; string s = 3; })",
                  {"message map", "enum packed", "string presence utf8",
                   "string presence utf8", "message presence"});
  ExpectBehaviors(R"(edition = "2024";
      option features = { field_presence: IMPLICIT enum_type: CLOSED utf8_validation: NONE
                          repeated_field_encoding: EXPANDED message_encoding: DELIMITED };
      enum E { A = 0; }
      message M {
        map<string, M> m = 1 [features.utf8_validation = VERIFY];
        string s = 2; repeated E r = 3; M d = 4; oneof o { M in = 5; }
        M p = 6 [features.message_encoding = LENGTH_PREFIXED,
                 features.field_presence = LEGACY_REQUIRED];
        repeated Open open = 7 [features.repeated_field_encoding = PACKED];
        enum Open { option features.enum_type = OPEN; B = 0; }
      })",
                  {"message map", "string", "enum closed", "group presence",
                   "group presence oneof", "message presence required",
                   "enum packed", "string utf8", "message presence"});
}

TEST(Descriptor, DefaultsAreTheBitsOfTheirType) {
  const Schema schema(R"(enum E { A = -2; B = 7; } message M {
      optional sint32 a = 1 [default = -1]; optional int64 b = 2 [default = -1];
      optional float c = 3 [default = 0.1]; optional double d = 4 [default = -0];
      optional bool e = 5 [default = true]; optional E f = 6; optional E g = 7 [default = B];
      optional bytes h = 8 [default = "\0\xff"]; })");
  std::vector<uint64_t> bits;
  for (const FieldDescriptor& field : schema["M"].fields()) {
    bits.push_back(Access::default_bits(field));
  }
  EXPECT_EQ(bits, (std::vector<uint64_t>{
                      UINT32_MAX, UINT64_MAX, absl::bit_cast<uint32_t>(0.1F),
                      uint64_t{1} << 63, 1, UINT32_MAX - 1, 7, 0}));
  EXPECT_EQ(Access::default_string(schema["M"].fields()[7]),
            std::string_view("\0\xff", 2));
}

TEST(Descriptor, AnEnumValueMayHaveAJsonName) {
  const Schema schema(
      R"(edition = "2026"; import option "google/protobuf/json_options.proto";
      enum E { A = 0 [(pb.enumvalue.json).string = "a!"]; B = 1; })");
  std::string set;
  ASSERT_OK(
      SerializeDescriptorSet({schema.pool().FindFile("test.proto")}, &set));
  const auto from_set = ValueOf(LoadSchemaFromMemory({{"set", set}}));
  for (const EnumDescriptor* type :
       {schema.pool().FindEnum("E"), from_set->FindEnum("E")}) {
    EXPECT_EQ(Access::json_name(type->values()[0]), "a!");
    EXPECT_EQ(Access::json_name(type->values()[1]), "B");
  }
}

TEST(Descriptor, IsWellKnownOnlyInTheStandardShape) {
  const auto kind = [](std::string_view body, std::string_view name) {
    const Schema schema(
        Cat("syntax = 'proto3'; package google.protobuf;", body));
    return Access::well_known(schema[Cat("google.protobuf.", name)]);
  };
  EXPECT_EQ(kind("message Duration { int64 s = 1; int32 n = 2; }", "Duration"),
            WellKnown::kDuration);
  for (const char* fields :
       {"", "int64 s = 1;", "int32 n = 2; int64 s = 1;",
        "string s = 1; int32 n = 2;", "repeated int64 s = 1; int32 n = 2;",
        "oneof o { int64 s = 1; int32 n = 2; }"}) {
    EXPECT_EQ(kind(Cat("message Duration {", fields, "}"), "Duration"),
              WellKnown::kNone)
        << fields;
  }
  const auto json_types = [](std::string_view element) {
    return Cat(
        "enum NullValue { NULL_VALUE = 0; } message Struct { map<string, "
        "Value> f = 1; }"
        "message Value { oneof k { NullValue a = 1; double b = 2; string c = 3;"
        "  bool d = 4; Struct e = 5; ListValue f = 6; } }"
        "message ListValue { repeated ",
        element, " v = 1; }");
  };
  EXPECT_EQ(kind(json_types("Value"), "Struct"), WellKnown::kStruct);
  EXPECT_EQ(kind(json_types("Struct"), "Struct"), WellKnown::kNone);
}

// Each thread is the first to use some of the types, and loads a pool too.
TEST(DescriptorPool, BuildsItsTablesSafelyUnderThreads) {
  constexpr int kTypes = 200;
  std::string source = "syntax = 'proto3'; enum E { A = 0; B = 9; }";
  for (int i = 0; i < kTypes; ++i) {
    internal::Append(&source, "message M", i, " { M", (i + 1) % kTypes,
                     " next = 5; E e = 7 [deprecated = true]; }");
  }
  const Schema schema(source);
  const auto use = [&] {
    for (int i = 0; i < kTypes; ++i) {
      const MessageDescriptor& type = schema[Cat("M", i)];
      EXPECT_EQ(type.FindField("e"), type.FindField(7));
      EXPECT_EQ(ToText(FromWire(type, "5: {7: 9}")), "next { e: B }");
      EXPECT_EQ(ToText(ValueOf(GetOptions(*type.FindField(7)))),
                "deprecated: true");
    }
    EXPECT_OK(LoadSchemaFromMemory({{"a.proto", source}}));
  };
  std::vector<std::thread> threads(8);
  for (std::thread& thread : threads) thread = std::thread(use);
  for (std::thread& thread : threads) thread.join();
}

}  // namespace
}  // namespace dynpb::test
