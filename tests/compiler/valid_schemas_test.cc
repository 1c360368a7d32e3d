// Schemas that use each part of the language give protoc's very bytes, and load
// again from them.

#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "src/compiler/loader.h"
#include "tests/compiler/workspace.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

std::string SetOf(absl::Span<const FileDescriptor* const> files,
                  bool include_imports) {
  DescriptorSetOptions options;
  options.include_imports = include_imports;
  std::string set;
  Must(SerializeDescriptorSet(files, &set, options));
  return set;
}

// For a readable difference.
std::string Text(const std::string& set) {
  const Schema schema("import 'google/protobuf/descriptor.proto';");
  DynamicMessage message(schema["google.protobuf.FileDescriptorSet"]);
  Must(message.ParseFromString(set));
  return ToText(message);
}

void ExpectAsProtoc(const std::vector<SchemaFile>& files) {
  SCOPED_TRACE(files.front().contents);
  LoadOptions options;
  options.allow_unstable_edition = true;
  ASSERT_OK_AND_ASSIGN(const auto loaded,
                       internal::LoadFromMemory(files, options));
  const std::string set = SetOf(loaded.named_files, /*include_imports=*/false);
  ASSERT_OK_AND_ASSIGN(const auto again,
                       internal::LoadFromMemory({{"set", set}}, options));
  EXPECT_TRUE(SetOf(again.named_files, /*include_imports=*/false) == set);

  if (!Workspace::HasTools()) return;
  std::string arguments = "--experimental_editions";
  for (const SchemaFile& file : files) arguments += " " + file.name;
  const Compiled theirs = Workspace(files).Protoc(arguments);
  ASSERT_TRUE(theirs.set.has_value()) << theirs.errors;
  EXPECT_TRUE(set == *theirs.set) << Text(set) << "\n" << Text(*theirs.set);
}

void ExpectAsProtoc(std::string_view source) {
  ExpectAsProtoc({SchemaFile{"a.proto", std::string(source)}});
}

TEST(ValidSchema, Lexical) {
  ExpectAsProtoc("");
  ExpectAsProtoc(
      "\xEF\xBB\xBFsyntax = 'pro' \"to3\";\r\n\t;; // caf\xE9\r\nmessage M "
      "{;}\f\v");
  ExpectAsProtoc(R"(package a /**/ . b; /***/ /*/ */
    message message {
      optional . a . b // A name may be split.
        . message optional = 0x1;
      optional .a.b.message message = 02;
      optional map map = 3;
      optional string syntax = 4 [default = "\a\b\f\n\r\t\v\\\?\'\"\1\x2\X41\777"
                                            '\u00e9\U0001F600\ud83d\ude00\ud800"'];
      enum enum { enum_ = 0; max = -0x80000000; inf = 2147483647; }
    }
    message map { optional local export = 1; message local {} })");
}

TEST(ValidSchema, Defaults) {
  std::string fields;
  int number = 0;
  const auto add = [&](std::string_view type, std::vector<const char*> values) {
    for (const char* value : values) {
      ++number;
      internal::Append(&fields, "optional ", type, " f", number, " = ", number,
                       " [default = ", value, "];\n");
    }
  };
  for (const char* type : {"float", "double"}) {
    add(type, {"0",        "-0",
               "-0.0",     "1.",
               ".5",       "1E3",
               "0.1",      "0.1234567891",
               "inf",      "-inf",
               "nan",      "-nan",
               "0x10",     "010",
               "1e40",     "-1e999",
               "1e-999",   "1e-40",
               "5e-324",   "3.4028235e38",
               "16777217", "100000000000000000000",
               "1e15",     "- 2"});
  }
  add("int32", {"-2147483648", "0x7fffffff", "-0", "-017"});
  add("sint64", {"-9223372036854775808", "9223372036854775807"});
  add("fixed64", {"18446744073709551615", "0XFF"});
  add("bool", {"true", "false"});
  add("bytes", {"''", R"('\0\xff"\'\n' 'é')"});
  add("string", {"''", R"('\0\xff"')"});
  add("E", {"B", "inf"});
  ExpectAsProtoc(Cat("enum E { inf = 5; B = -1; } message M {", fields, "}"));
}

TEST(ValidSchema, Proto2) {
  ExpectAsProtoc(R"(syntax = "proto2"; package p;
    message M {
      required group G = 1 { repeated group H = 1 { optional M m = 1; } }
      map<sint64, G> _by_id2x = 2;
      message Between {}
      oneof o { group Pick = 3 {} bytes b = 536870911 [ctype = CORD]; }
      repeated E e = 4 [packed = true, deprecated = true, json_name = ""];
      optional M a_b = 5;  // proto2 lets JSON names clash.
      optional M aB = 6 [lazy = true];
      extensions 100, 200 to 300 [verification = UNVERIFIED];
      extensions 400 to 401 [declaration = { number: 400 full_name: ".p.M.x" type: ".p.M.X"
                                             repeated: true }];
      extend M { repeated group X = 400 {} }
      reserved 7, 19000 to 19999; reserved "r", "not a name";
    }
    enum E { option allow_alias = true; A = 0; E_A = 0; reserved -9 to -1, 5 to max; }
    message Set { option message_set_wire_format = true; extensions 4 to max; }
    extend Set { optional M huge = 2147483646; }
    service S { rpc A(stream M) returns (.p.M); rpc B(M) returns (stream M) {}
                rpc C(M) returns (M) { ; option idempotency_level = IDEMPOTENT; }; })");
}

TEST(ValidSchema, Proto3) {
  ExpectAsProtoc(R"(syntax = "proto3";
    import "google/protobuf/descriptor.proto";
    message M {
      option deprecated_legacy_json_field_conflicts = true;
      optional int32 a = 1;
      optional M _a = 2;
      oneof X_a { string s = 3; }
      repeated int32 r = 4 [packed = false];
      int64 A = 5 [jstype = JS_STRING];
    }
    extend google.protobuf.FieldOptions { optional M m = 5000; bool b = 5001; })");
}

TEST(ValidSchema, ScopesAndImports) {
  ExpectAsProtoc({
      {"a.proto", R"(package x.y; import weak "w.proto"; import "hub.proto";
         message M {
           optional T T = 1;      // A field doesn't hide a type.
           optional y.T near = 2;
           optional .T far = 3;
           optional z.Z sibling = 4;
           message N { message T {} optional T own = 1; optional M.N up = 2; }
         })"},
      {"hub.proto", "import 'w.proto'; import public 'c.proto';"},
      {"c.proto",
       "package x.y; import public 'd.proto'; import public 'z.proto'; message "
       "T {}"},
      {"d.proto", "message T {}"},
      {"z.proto", "package x.z; message Z {}"},
      // What is not imported hides nothing.
      {"unseen.proto", "package x.y.z; message Z {}"},
      {"w.proto", ""},
  });
}

constexpr std::string_view kOptionTypes = R"(package o;
    import "google/protobuf/any.proto"; import "google/protobuf/descriptor.proto";
    enum E { A = 0; B = -1; }
    message O {
      optional sint32 i = 1; optional uint64 u = 2; optional float f = 3;
      optional double d = 4; optional sfixed32 x = 5; optional bytes s = 6;
      optional E e = 7; optional O o = 8; repeated O list = 9;
      repeated int32 packed = 10 [packed = true]; optional group G = 11 { optional bool b = 1; }
      optional google.protobuf.Any any = 12; map<string, int32> map = 13;
      optional string gone = 14 [retention = RETENTION_SOURCE]; optional Set set = 15;
      extensions 100 to 200;
    }
    message Set { option message_set_wire_format = true; extensions 4 to max; }
    message Item { extend Set { optional Item item = 4; } optional bool b = 1; }
    extend O { optional O more = 100; }
    extend google.protobuf.FileOptions { optional O file = 5001; repeated O files = 5000; }
    extend google.protobuf.MessageOptions {
      optional O message = 5000; optional bool source = 5001 [retention = RETENTION_SOURCE]; }
    extend google.protobuf.ExtensionRangeOptions { optional O range = 5000; }
    extend google.protobuf.FieldOptions { repeated E field = 5000 [packed = true]; }
    extend google.protobuf.OneofOptions { optional O oneof = 5000; }
    extend google.protobuf.EnumOptions { optional O enum = 5000; }
    extend google.protobuf.EnumValueOptions { optional O value = 5000; }
    extend google.protobuf.ServiceOptions { optional O service = 5000; }
    extend google.protobuf.MethodOptions { optional O method = 5000; })";

TEST(ValidSchema, CustomOptionsByPath) {
  ExpectAsProtoc(Cat(kOptionTypes, R"(
    option (file).u = 18446744073709551615; option (o.file).i = -2147483648;
    option (.o.file).f = -inf; option (file).d = 99999999999999999999;
    option (file).o.(more).x = -1; option (file).g.b = true; option (file).s = "\xff" "a";
    option (file).e = B; option (file).packed = 1; option (file).packed = -2;
    option (file).o.f = 16777217; option (file).o.d = -0; option (file).o.o.d = -nan;
    option (file).(O.o).u = 1;
    option java_package = "p"; option (files) = {}; option (files) = { i: 1 };
    message M {
      option (message).gone = "x"; option deprecated = false;
      extensions 5, 7 [(range).i = 1];
      oneof o { option (oneof).i = 1; int32 a = 1 [(field) = A, deprecated = true, (field) = B]; }
    }
    message Bare { option (source) = true; }
    enum F { option (enum).i = 1; C = 0 [(value).i = 1]; }
    service S { option (service).i = 1; rpc R(M) returns (M) { option (method).i = 1; } })"));
}

TEST(ValidSchema, CustomOptionsAsLiterals) {
  ExpectAsProtoc(Cat(kOptionTypes, R"(
    option (file) = {
      s: "/* kept */" '}' // A comment with a }.
      i: -1, /* Another. */ f: 1.5; e: -1 o < u: 0x10 > G { b: t }
      list: [{ i: 1 }, {}] list { gone: "x" } packed: [1, 2] map { key: "k" }
      [o.more] { [more] { d: inf } }
      any { [type.googleapis.com/o.O] { i: 7 } }
      set { [Item] { b: true } }
    };
    option (file).u = 1; option (file).o.i = 2;)"));
}

TEST(ValidSchema, TwoFilesMayGiveAnExtensionOneNumber) {
  ExpectAsProtoc(
      {{"a.proto",
        "message M { extensions 1; } extend M { optional M a = 1; }"},
       {"b.proto", "import 'a.proto'; extend M { optional bool b = 1; }"}});
}

TEST(ValidSchema, EachFeatureAtEachLevel) {
  for (const char* edition : {"2023", "2024", "2026", "UNSTABLE"}) {
    ExpectAsProtoc(Cat("edition = '", edition, R"('; package p;
      import "google/protobuf/cpp_features.proto";
      import "google/protobuf/java_features.proto";
      option features.field_presence = IMPLICIT;
      option features.enum_type = CLOSED;
      option features.(pb.java).legacy_closed_enum = true;
      option features.repeated_field_encoding = EXPANDED;
      option features.utf8_validation = NONE;
      option features.message_encoding = DELIMITED;
      option features.json_format = LEGACY_BEST_EFFORT;
      enum Closed { ONE = 1; reserved TWO; }
      enum Open { option features = { enum_type: OPEN json_format: ALLOW }; ZERO = 0; }
      message M {
        option features.json_format = ALLOW;
        int32 implicit = 1;
        uint64 explicit = 2 [default = 7, features.field_presence = EXPLICIT];
        Closed needed = 3 [features.field_presence = LEGACY_REQUIRED];
        repeated Open packed = 4 [features.repeated_field_encoding = PACKED];
        string text = 5 [features = { [pb.cpp] { string_type: VIEW }, utf8_validation: VERIFY }];
        M delimited = 6;
        M prefixed = 7 [features.message_encoding = LENGTH_PREFIXED];
        map<string, M> map = 8 [features.utf8_validation = VERIFY,
                                features.(pb.cpp).string_type = STRING];
        oneof o { option features = {}; M inner = 9; }
        extensions 10; reserved gone;
      }
      extend M { repeated bool flags = 10 [features.repeated_field_encoding = PACKED]; })"));
  }
}

TEST(ValidSchema, NamingStyleAtEachLevel) {
  constexpr std::string_view kOff =
      "features.enforce_naming_style = STYLE_LEGACY";
  ExpectAsProtoc(
      Cat("edition = '2024'; package P; option ", kOff, "; message m {}"));
  ExpectAsProtoc(
      Cat("edition = '2026'; package p1.v1_beta;"
          "message m { option ",
          kOff,
          "; bool F = 1; }"
          "message N { bool F = 1 [",
          kOff, "]; extensions 5 [", kOff,
          "];"
          "  oneof O { option ",
          kOff,
          "; bool G = 2; }"
          "  bool descriptor = 3 [features.enforce_naming_style = STYLE2024]; }"
          "enum e { option ",
          kOff, "; a = 0; } enum F { b = 0 [", kOff,
          "]; }"
          "service s { option ",
          kOff,
          "; }"
          "service T { rpc r(N) returns (N) { option ",
          kOff, "; } }"));
}

TEST(ValidSchema, VisibilityAndOptionImports) {
  ExpectAsProtoc({
      {"a.proto", R"(edition = "2026";
         import "b.proto"; import "c.proto";
         import option "o.proto"; import option "google/protobuf/json_options.proto";
         option (o.file).i = 1;
         local message Scope { export enum E { A = 0 [(pb.enumvalue.json).string = "a"]; }
                               reserved 1 to max; }
         export message M {
           option features.enforce_proto_limits = LEGACY_NO_EXPLICIT_LIMITS;
           B b = 1; B.Shared shared = 2; C.Inner inner = 3; Scope scope = 4;
         })"},
      {"b.proto",
       "edition = '2024'; message B { export message Shared {} local enum L { "
       "X = 0; } }"},
      {"c.proto",
       R"(edition = "2024"; option features.default_symbol_visibility = EXPORT_ALL;
         message C { message Inner {} })"},
      {"o.proto", std::string(kOptionTypes)},
  });
}

TEST(ValidSchema, UnstableEditionRenamesIntegers) {
  ExpectAsProtoc(R"(edition = "UNSTABLE";
    message M { int32 a = 1; int64 b = 2; uint32 c = 3; uint64 d = 4; varint32 e = 5;
                varint64 f = 6; uvarint32 g = 7; uvarint64 h = 8; zigzag32 i = 9;
                map<zigzag64, double> j = 10; })");
}

TEST(ValidSchema, RandomOnes) {
  ExpectAsProtoc(KitchenSinkFiles());
  for (uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    ExpectAsProtoc(RandomSchema(random));
  }
}

TEST(ValidSchema, SetsOfProtocAndBufLoadJoinedInEitherOrder) {
  if (!Workspace::HasTools()) GTEST_SKIP() << "DYNPB_REFERENCES is not set";
  const Workspace folder({{"o.proto", Cat("syntax = 'proto2';", kOptionTypes)},
                          {"a.proto", R"(syntax = "proto3"; import "o.proto";
          // A comment, which buf keeps.
          message M { option (o.message) = { u: 1 i: 2 }; option deprecated = true;
                      optional int32 a_b = 1; })"}});
  const Compiled protoc = folder.Protoc("--include_imports a.proto");
  const Compiled buf = folder.Buf();
  ASSERT_TRUE(protoc.set && buf.set) << protoc.errors << buf.errors;
  for (const std::string& set :
       {*protoc.set + *buf.set, *buf.set + *protoc.set}) {
    ASSERT_OK_AND_ASSIGN(const auto pool, LoadSchemaFromMemory({{"set", set}}));
    EXPECT_EQ(pool->files().size(), 4U);
    EXPECT_TRUE(
        pool->FindMessage("M")->FindFieldByJsonName("aB")->has_presence());
  }
}

}  // namespace
}  // namespace dynpb::test
