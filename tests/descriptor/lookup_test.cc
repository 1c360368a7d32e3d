// What descriptors say of themselves, and the pool's look-ups.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/options.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/heap.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using testing::ElementsAre;
using testing::FieldsAre;

constexpr char kSource[] = R"(
  syntax = "proto2";
  package p;
  import "google/protobuf/descriptor.proto";
  option deprecated = true;
  extend google.protobuf.FieldOptions { optional string label = 5000; }
  enum Top { option deprecated = true; A = 1; B = 2 [deprecated = true];
             reserved 5, 9 to max; reserved "GONE"; }
  message M {
    option deprecated = true;
    optional int32 z = 9 [default = 0, deprecated = true, (label) = "nine"];
    map<string, Top2> m = 1;
    oneof o { string s = 2 [deprecated = false]; }
    enum Top2 { C = 0; }
    extensions 100 to 199, 300 to max;
    reserved 3, 5 to 7;
    reserved "old", "older";
    extend M { optional int32 second = 150; optional int32 first = 101; }
  }
  extend M { repeated int32 third = 300; }
  service S { option deprecated = true;
              rpc R(M) returns (M) { option deprecated = true; }
              rpc Q(M) returns (M); })";

TEST(DescriptorFacts, AreThoseOfTheSource) {
  const Schema schema(kSource);
  const DescriptorPool& pool = schema.pool();
  const MessageDescriptor& type = schema["p.M"];
  const FieldDescriptor& z = type.fields()[0];
  const FieldDescriptor& map = type.fields()[1];
  EXPECT_TRUE(z.index() == 0 && map.index() == 1);
  EXPECT_EQ(pool.FindExtension("p.M.first")->index(), 1);
  EXPECT_EQ(pool.FindExtension("p.third")->index(), 1);
  EXPECT_TRUE(z.has_default_value() && !map.has_default_value());
  EXPECT_FALSE(pool.FindExtension("p.M.first")->has_default_value());
  EXPECT_TRUE(z.map_key() == nullptr && z.map_value() == nullptr);
  EXPECT_EQ(map.map_key()->type(), FieldType::kString);
  EXPECT_EQ(map.map_value()->enum_type()->containing_type(), &type);

  EXPECT_THAT(type.extension_ranges(),
              ElementsAre(FieldsAre(100, 199), FieldsAre(300, 536870911)));
  EXPECT_THAT(type.reserved_ranges(),
              ElementsAre(FieldsAre(3, 3), FieldsAre(5, 7)));
  EXPECT_THAT(type.reserved_names(), ElementsAre("old", "older"));
  const EnumDescriptor& top = *pool.FindEnum("p.Top");
  EXPECT_THAT(top.reserved_ranges(),
              ElementsAre(FieldsAre(5, 5), FieldsAre(9, INT32_MAX)));
  EXPECT_THAT(top.reserved_names(), ElementsAre("GONE"));
  EXPECT_TRUE(map.message_type()->reserved_names().empty());

  EXPECT_EQ(top.containing_type(), nullptr);
  EXPECT_EQ(top.values()[0].full_name(), "p.A");
  EXPECT_EQ(type.nested_enums()[0].values()[0].full_name(), "p.M.C");
  EXPECT_EQ(type.oneofs()[0].full_name(), "p.M.o");
  EXPECT_EQ(type.file().edition(), Edition::kProto2);
  EXPECT_EQ(Schema("edition = '2024';").pool().files()[0]->edition(),
            Edition::k2024);

  const ServiceDescriptor& service = *pool.FindService("p.S");
  EXPECT_TRUE(type.file().deprecated() && type.deprecated() && z.deprecated() &&
              top.deprecated() && top.values()[1].deprecated() &&
              service.deprecated() && service.methods()[0].deprecated());
  EXPECT_FALSE(map.deprecated() || type.fields()[2].deprecated() ||
               top.values()[0].deprecated() ||
               service.methods()[1].deprecated());
}

TEST(DescriptorFacts, KindAndDefaultAreThoseOfAnUnsetField) {
  for (const MessageDescriptor* type : {&Sink2(), &Sink3()}) {
    std::vector<const FieldDescriptor*> fields =
        KitchenSinkPool().FindAllExtensions(*type);
    for (const FieldDescriptor& field : type->fields())
      fields.push_back(&field);
    const DynamicMessage empty(*type);
    for (const FieldDescriptor* field : fields) {
      const Value unset = ValueOf(empty.Get<Value>(field));
      EXPECT_EQ(field->kind(), unset.kind()) << field->name();
      EXPECT_EQ(DefaultValue(*field), unset) << field->name();
    }
  }
  EXPECT_EQ(DefaultValue(*Sink2().FindField("d_string")), "seven");
  EXPECT_EQ(DefaultValue(*Sink2().FindField("d_enum")).enum_value()->name(),
            "TWO");
  EXPECT_EQ(Sink2().FindField("r_fixed32")->element_kind(), ValueKind::kUint32);
}

TEST(DescriptorFacts, AnExtensionWhoseNumberIsTakenHasItsOwnDefault) {
  const auto pool = ValueOf(
      LoadSchemaFromMemory({{"a.proto",
                             "message M { extensions 1, 2; } extend M { "
                             "optional bool a = 1; optional bool b = 2; }"},
                            {"b.proto",
                             "import 'a.proto'; extend M { repeated M c = 1; "
                             "optional string d = 2 [default = 'x']; }"}}));
  const FieldDescriptor& list = *pool->FindExtension("c");
  EXPECT_EQ(&DefaultValue(list).AsList()->field(), &list);
  EXPECT_TRUE(DefaultValue(list).AsList()->empty());
  EXPECT_EQ(DefaultValue(*pool->FindExtension("d")), "x");
}

TEST(DescriptorFacts, AWellKnownTypeNeedsItsNameAndItsFields) {
  using Type = WellKnownType;
  for (const auto& [name, type] :
       {std::pair("Any", Type::kAny), std::pair("Timestamp", Type::kTimestamp),
        std::pair("Duration", Type::kDuration),
        std::pair("FieldMask", Type::kFieldMask),
        std::pair("Struct", Type::kStruct), std::pair("Value", Type::kValue),
        std::pair("ListValue", Type::kListValue),
        std::pair("Empty", Type::kNone),
        std::pair("BoolValue", Type::kBoolValue),
        std::pair("BytesValue", Type::kBytesValue),
        std::pair("StringValue", Type::kStringValue),
        std::pair("FloatValue", Type::kFloatValue),
        std::pair("DoubleValue", Type::kDoubleValue),
        std::pair("Int32Value", Type::kInt32Value),
        std::pair("Int64Value", Type::kInt64Value),
        std::pair("UInt32Value", Type::kUint32Value),
        std::pair("UInt64Value", Type::kUint64Value)}) {
    EXPECT_EQ(KitchenSinkPool()
                  .FindMessage(Cat("google.protobuf.", name))
                  ->well_known_type(),
              type)
        << name;
  }
  const Schema fake(
      "syntax = 'proto3'; package google.protobuf; message Any {}");
  EXPECT_EQ(fake["google.protobuf.Any"].well_known_type(), Type::kNone);
}

TEST(PoolLookup, FindsEverySymbolWithOrWithoutALeadingDot) {
  const Schema schema(kSource);
  const DescriptorPool& pool = schema.pool();
  for (const std::string dot : {"", "."}) {
    for (const char* name :
         {"p.M", "p.M.z", "p.M.o", "p.M.Top2", "p.M.C", "p.M.first",
          "p.M.MEntry.key", "p.Top", "p.B", "p.third", "p.S", "p.S.Q"}) {
      EXPECT_EQ(pool.FindFileContainingSymbol(dot + name),
                pool.FindFile("test.proto"))
          << name;
    }
    EXPECT_EQ(pool.FindMessage(dot + "p.M"), &schema["p.M"]);
    EXPECT_EQ(pool.FindField(dot + "p.M.s"), &schema["p.M"].fields()[2]);
    EXPECT_EQ(pool.FindField(dot + "p.M.first")->number(), 101);
    EXPECT_TRUE(pool.FindEnum(dot + "p.Top") && pool.FindService(dot + "p.S") &&
                pool.FindExtension(dot + "p.third"));
  }
  for (const char* name : {"p.S.Q", ".p.S.Q", "p.S/Q", "/p.S/Q"}) {
    EXPECT_EQ(pool.FindMethod(name), &pool.FindService("p.S")->methods()[1]);
  }
  for (const char* name :
       {"", ".", "/", "p", "p.", "p.M.", "..p.M.z", "p.Top.B", "p.C", "B",
        "..B", "p.S.X", "p/S/Q", "//p.S/Q", "p.M.old"}) {
    EXPECT_TRUE(!pool.FindFileContainingSymbol(name) && !pool.FindField(name) &&
                !pool.FindMethod(name))
        << name;
  }
  const Schema bare("enum E { V = 0; }");
  EXPECT_NE(bare.pool().FindFileContainingSymbol("V"), nullptr);
}

TEST(PoolLookup, ListsExtensionsByNumber) {
  const Schema schema(kSource);
  const DescriptorPool& pool = schema.pool();
  EXPECT_THAT(pool.FindAllExtensions(schema["p.M"]),
              ElementsAre(pool.FindExtension("p.M.first"),
                          pool.FindExtension("p.M.second"),
                          pool.FindExtension("p.third")));
  EXPECT_TRUE(pool.FindAllExtensions(Sink2()).empty());
}

TEST(PoolLookup, TellsApartNamesWithTheSameEnds) {
  std::string fields;
  const auto name = [](int i) { return Cat("same_head_", i, "_same_tail"); };
  for (int i = 100; i < 200; ++i)
    fields += Cat("int32 ", name(i), " = ", 300 - i, ";");
  const Schema schema(Cat("syntax = 'proto3'; message M {", fields, "}"));
  for (int i = 100; i < 200; ++i) {
    EXPECT_EQ(schema["M"].FindField(name(i)), &schema["M"].fields()[i - 100]);
    EXPECT_EQ(schema["M"].FindField(300 - i), &schema["M"].fields()[i - 100]);
  }
  EXPECT_EQ(schema["M"].FindField(name(200)), nullptr);
}

TEST(OptionsOf, ParsesOnceAndLetsThePoolGo) {
  std::weak_ptr<const DescriptorPool> pool;
  {
    const Schema schema(kSource);
    pool = schema.pool().shared_from_this();
    const auto read_all = [&] {
      for (const FieldDescriptor& field : schema["p.M"].fields()) {
        EXPECT_TRUE(*OptionsOf(field)->Get<std::string_view>("p.label") ==
                    (field.name() == "z" ? "nine" : ""));
      }
    };
    read_all();
    EXPECT_EQ(MeasureHeap(read_all).allocations, 0U);
    const auto expect_same = [](const auto& descriptor) {
      EXPECT_EQ(ValueOf(OptionsOf(descriptor)),
                ValueOf(GetOptions(descriptor)));
    };
    const MessageDescriptor& type = schema["p.M"];
    expect_same(type);
    expect_same(type.file());
    expect_same(type.oneofs()[0]);
    expect_same(type.file().enums()[0]);
    expect_same(type.file().enums()[0].values()[1]);
    expect_same(type.file().services()[0]);
    expect_same(type.file().services()[0].methods()[0]);
  }
  EXPECT_TRUE(pool.expired());
}

TEST(GetOptions, StringsBelongToThePoolWhichTheMessageKeeps) {
  const auto java_package = [](const DynamicMessage& options) {
    return ValueOf(options.Get<std::string_view>("java_package"));
  };
  const auto load = [] {
    return ValueOf(
        GetOptions(*Schema("option java_package = 'kept';").pool().files()[0]));
  };
  const DynamicMessage options = load();
  EXPECT_EQ(java_package(options), "kept");

  const Schema schema("option java_package = 'kept';");
  const FileDescriptor& file = *schema.pool().files()[0];
  EXPECT_EQ(java_package(ValueOf(GetOptions(file))).data(),
            OptionsOf(file)->Get<std::string_view>("java_package")->data());
}

}  // namespace
}  // namespace dynpb::test
