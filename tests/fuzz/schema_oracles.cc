#include <cstddef>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "dynpb/options.h"
#include "src/base/absl_view.h"
#include "src/text/names.h"
#include "tests/fuzz/oracles.h"

namespace dynpb::fuzz {
namespace {

template <typename Descriptor>
void ReadOptions(const Descriptor& descriptor) {
  const absl::StatusOr<DynamicMessage> options = GetOptions(descriptor);
  if (!options.ok()) CheckError(options.status());
}

void UseEnum(const EnumDescriptor& type) {
  Check(type.file().pool().FindEnum(type.full_name()) == &type);
  for (const EnumValueDescriptor& value : type.values()) {
    Check(type.FindValue(value.name()) == &value);
    Check(type.FindValue(value.number())->number() == value.number());
    ReadOptions(value);
  }
}

// A schema may give two fields one JSON name, so JSON need not read back.
void UseJson(const DynamicMessage& message) {
  JsonPrintOptions print;
  print.allow_partial = true;
  print.print_defaults = true;
  std::string json;
  if (!PrintJson(message, &json, print).ok()) return;
  DynamicMessage parsed(message.descriptor());
  CheckParsed(ParseJson(json, &parsed), parsed);
}

// As in protoc, a descriptor set may start a name with a digit. The text format
// prints such a name, but cannot read it.
bool IsSpellable(const FieldDescriptor& field, const Value& value);

bool IsSpellable(MessageView message) {
  return absl::c_all_of(message.fields(), [](const PresentField& present) {
    return IsSpellable(present.field, present.value);
  });
}

bool IsSpellable(const FieldDescriptor& field, const Value& value) {
  const auto spelt = [](const auto& named) {
    return internal::IsFullName(named.name());
  };
  if (!internal::IsFullName(field.full_name())) return false;
  if (field.enum_type() != nullptr) {
    return absl::c_all_of(field.enum_type()->values(), spelt);
  }
  if (const auto list = value.As<ListView>(); list.ok()) {
    return absl::c_all_of(*list,
                          [&](Value v) { return IsSpellable(field, v); });
  }
  if (const auto map = value.As<MapView>(); map.ok()) {
    return absl::c_all_of(*map, [&](const auto& entry) {
      return IsSpellable(field.message_type()->fields()[1], entry.second);
    });
  }
  const auto message = value.As<MessageView>();
  return !message.ok() || IsSpellable(*message);
}

void UseMessage(const MessageDescriptor& type, test::Random& random) {
  Check(type.file().pool().FindMessage(type.full_name()) == &type);
  ReadOptions(type);
  DynamicMessage message(type);
  for (const FieldDescriptor& field : type.fields()) {
    Check(type.FindField(field.name()) == &field);
    Check(type.FindField(field.number()) == &field);
    Must(message.Get<Value>(field).status());
    ReadOptions(field);
  }
  Must(message.ParseFromString(RandomEncoding(type, random), Partial()));
  CheckBinaryRoundTrip(message);
  if (IsSpellable(message)) CheckTextRoundTrip(message);
  UseJson(message);
  for (const auto& nested : type.nested_messages()) UseMessage(nested, random);
  for (const auto& nested : type.nested_enums()) UseEnum(nested);
}

}  // namespace

void CheckPool(const DescriptorPool& pool) {
  // The built-in files are the same every time, and are slow to go through.
  std::vector<const FileDescriptor*> files;
  for (const FileDescriptor* file : pool.files()) {
    if (!absl::StartsWith(internal::ToAbsl(file->name()), "google/")) {
      files.push_back(file);
    }
  }
  // With the imports, since the input may have its own file at a built-in path.
  std::string set;
  Must(SerializeDescriptorSet(files, &set));
  const auto reloaded = ValueOf(LoadSchemaFromMemory({{"set.binpb", set}}));

  test::Random random(set.size());
  for (const FileDescriptor*& file : files) {
    ReadOptions(*file);
    for (const auto& type : file->messages()) UseMessage(type, random);
    for (const auto& type : file->enums()) UseEnum(type);
    file = reloaded->FindFile(file->name());
    Check(file != nullptr);
  }
  std::string again;
  Must(SerializeDescriptorSet(files, &again));
  CheckEqual(again, set);
}

void CheckLoad(const std::vector<SchemaFile>& files) {
  const auto pool = LoadSchemaFromMemory(files);
  pool.ok() ? CheckPool(**pool) : CheckError(pool.status());
  size_t size = 0;
  for (const SchemaFile& file : files) size += file.contents.size();
  CheckSmallBudget(LoadOptions(), size, [&](const LoadOptions& small) {
    return LoadSchemaFromMemory(files, small).status();
  });
}

std::vector<std::string> SchemaSeeds() {
  return {
      R"(syntax = "proto2"; package a.b; /* A comment. */
         message M {
           required int32 a = 1 [default = -0x7, json_name = "x"];
           optional bytes b = 2 [default = "\0\xff" 'c'];
           optional double c = 3 [default = -inf];
           repeated group G = 4 { optional .a.b.M m = 1; }
           oneof o { E e = 5 [default = Y]; group H = 6 {} }
           map<sint64, E> m = 7;
           extensions 100 to 199, 1000 to max;
           reserved 8, 10 to 12; reserved "old";
           extend M { repeated float f = 100 [packed = true]; }
         }
         enum E { option allow_alias = true; X = 0; Y = -1; Z = -1;
                  reserved 5 to max; })",
      R"(syntax = "proto2";
         message S { option message_set_wire_format = true;
                     extensions 4 to max; }
         message I { extend S { optional I i = 2000000; } optional S s = 1; })",
      R"(syntax = "proto3"; option java_package = "p";
         message M { optional string s = 1 [debug_redact = true];
                     map<string, M> m = 2; repeated E e = 3 [packed = false];
                     enum E { E_ZERO = 0 [deprecated = true]; } }
         service S { rpc R(stream M) returns (stream .M) {
                       option idempotency_level = IDEMPOTENT; } })",
      R"(edition = "2023"; option features.field_presence = IMPLICIT;
         message M {
           M m = 1 [features.message_encoding = DELIMITED];
           E e = 2 [features = { field_presence: LEGACY_REQUIRED }];
           repeated string s = 3 [features.utf8_validation = NONE];
           reserved old;
           extensions 9 [declaration = { number: 9 full_name: ".x"
                                         type: "int32" }];
         }
         extend M { int32 x = 9; }
         enum E { option features.enum_type = CLOSED; A = 1; })",
      R"(edition = "2024"; package p;
         export message Outer { local enum Kind { KIND_A = 0; } Kind kind = 1; })",
      R"(syntax = "proto3"; import "google/protobuf/descriptor.proto";
         import "google/protobuf/any.proto";
         message O { repeated int32 a = 1; O o = 2; google.protobuf.Any y = 3;
                     string s = 4 [retention = RETENTION_SOURCE]; }
         extend google.protobuf.FieldOptions {
           O o = 5000 [targets = TARGET_TYPE_FIELD]; repeated float r = 5001; }
         message M { bool b = 1 [(r) = 1.5, (r) = -2, (o).o.s = "s", (o).y = {
           [type.googleapis.com/O] { a: [1, 2] o <> } }]; })",
      R"(syntax = "proto3"; package google.protobuf;
         message Any { string type_url = 1; bytes value = 2; }
         message Duration { int64 seconds = 1; int32 nanos = 2; }
         message FieldMask { repeated string paths = 1; }
         message BoolValue { bool value = 1; })",
      R"(syntax = "proto3"; package google.protobuf;
         message Struct { map<string, Value> fields = 1; }
         message ListValue { repeated Value values = 1; }
         enum NullValue { NULL_VALUE = 0; }
         message Value { oneof kind {
           NullValue null_value = 1; double number_value = 2;
           string string_value = 3; bool bool_value = 4;
           Struct struct_value = 5; ListValue list_value = 6; } })",
  };
}

}  // namespace dynpb::fuzz
