// Source that parses and breaks a rule of the language, with one case for each.

#include "gtest/gtest.h"
#include "tests/compiler/refusal.h"

namespace dynpb::test {
namespace {

TEST(InvalidDeclaration, Imports) {
  ExpectRefusals(kProto2,
                 {
                     {"looked in", "import @'c.proto';"},
                     {"looked in", "import weak @'c.proto';"},
                     {"no import path", "import @'./b.proto';"},
                     {"no import path", "import @'x/../b.proto';"},
                     {"imported twice", "import 'b.proto'; import @'b.proto';"},
                     {"cycle", "import @'a.proto';"},
                     {"needs edition 2024", "import option @'b.proto';"},
                     {"LITE_RUNTIME", "import @'b.proto';",
                      "option optimize_for = LITE_RUNTIME;"},
                     {"does not import",
                      "import 'b.proto'; message M { optional "
                      "@google.protobuf.Any a = 1; }",
                      "import 'google/protobuf/any.proto';"},
                     {"generic services",
                      "option optimize_for = LITE_RUNTIME; option "
                      "cc_generic_services = true; service @S {}"},
                 });
}

TEST(InvalidDeclaration, Names) {
  ExpectRefusals(
      kProto2,
      {
          {"already defined", "message M {} message @M {}"},
          {"already defined", "message M {} enum @M { A = 0; }"},
          {"already defined", "message M {} service @M {}"},
          {"already defined in \"b.proto\"", "import 'b.proto'; message @M {}",
           "message M {}"},
          {"as a package", "import 'b.proto'; message @p {}", "package p;"},
          {"already defined", "import 'b.proto'; package @M.q;",
           "message M {}"},
          {"already defined",
           "message M { optional M a = 1; optional M @a = 2; }"},
          {"already defined", "message M { oneof a { M @a = 1; } }"},
          {"already defined", "message M { optional M a = 1; message @a {} }"},
          {"for its entries",
           "message M { map<int32, M> a = 1; message @AEntry {} }"},
          {"around the enum", "enum E { A = 0; } enum F { @A = 0; }"},
          {"already defined",
           "message M {} service S { rpc R(M) returns (M); rpc @R(M) returns "
           "(M); }"},
          {"did you mean \"Customer\"",
           "message Customer { optional @Custmer a = 1; }"},
          {"did you mean \"string\"", "message M { optional @String a = 1; }"},
          {"did you mean \"M.N\"",
           "message M { message N {} } message O { optional @N a = 1; }"},
          {"unknown type", "package p; message M { optional @.M a = 1; }"},
          {"write \".M.N\"",
           "message M { message N {} message M {} optional @M.N a = 1; }"},
          {"is not a type", "service S {} message M { optional @S a = 1; }"},
          {"is not a type", "message M { optional @M.a a = 1; }"},
          {"is not a message",
           "enum E { A = 0; } service S { rpc R(@E) returns (M); } message M "
           "{}"},
          {"is not a message",
           "message R {} message M {} service S { rpc R(M) returns (@R); }"},
          {"is not a message",
           "enum E { A = 0; } extend @E { optional int32 a = 1; }"},
      });
}

TEST(InvalidDeclaration, NumbersAndRanges) {
  ExpectRefusals(
      kProto2,
      {
          {"from 1 to", "message M { optional M a = @0; }"},
          {"from 1 to", "message M { optional M a = @536870912; }"},
          {"set aside", "message M { optional M a = @19000; }"},
          {"already used by \"a\"",
           "message M { optional M a = 1; optional M b = @1; }"},
          {"which \"a\" uses",
           "message M { optional M a = 2; reserved @1 to 3; }"},
          {"which \"a\" uses",
           "message M { optional M a = 2; extensions @2; }"},
          {"is reserved", "message M { reserved 'a'; optional M @a = 1; }"},
          {"reserved twice", "message M { reserved 'a', @'a'; }"},
          {"must lie within", "message M { reserved @0; }"},
          {"must lie within", "message M { extensions @0 to 5; }"},
          {"must lie within", "message M { extensions @1 to 536870912; }"},
          {"ends before", "message M { reserved @5 to 4; }"},
          {"ends before", "message M { extensions @5 to 4; }"},
          {"overlaps", "message M { reserved 1 to 5, @5; }"},
          {"overlaps", "message M { extensions 1 to max, @7; }"},
          {"overlaps", "message M { reserved 1 to 5; extensions @3 to 9; }"},
      });
}

TEST(InvalidDeclaration, Enums) {
  ExpectRefusals(
      kProto2,
      {
          {"needs a value", "enum @E {}"},
          {"allow_alias would", "enum E { A = 1; @B = 1; }"},
          {"no values share", "enum @E { option allow_alias = true; A = 1; }"},
          {"no values share", "enum @E { option allow_alias = false; A = 1; }"},
          {"differ only", "enum Color { COLOR_RED = 1; @RED = 2; }"},
          {"differ only", "enum E { DARK_RED = 1; @dark_red = 2; }"},
          {"which \"A\" uses", "enum E { A = -2; reserved @-3 to -1; }"},
          {"is reserved", "enum E { reserved 'A'; @A = 0; }"},
          {"reserved twice", "enum E { A = 0; reserved 'B', @'B'; }"},
          {"overlaps", "enum E { A = 0; reserved 1 to max, @9; }"},
          {"ends before", "enum E { A = 0; reserved @2 to 1; }"},
      });
}

TEST(InvalidDeclaration, Defaults) {
  ExpectRefusals(
      kProto2,
      {
          {"to 2147483647",
           "message M { optional int32 a = 1 [default = @2147483648]; }"},
          {"from -2147483648",
           "message M { optional sint32 a = 1 [default = @-0x80000001]; }"},
          {"from 0", "message M { optional uint64 a = 1 [default = @-0]; }"},
          {"from 0",
           "message M { optional fixed64 a = 1 [default = "
           "@18446744073709551616]; }"},
          {"expected an integer",
           "message M { optional int32 a = 1 [default = @1.0]; }"},
          {"expected a number",
           "message M { optional float a = 1 [default = @infinity]; }"},
          {"true or false",
           "message M { optional bool a = 1 [default = @True]; }"},
          {"expected a string",
           "message M { optional bytes a = 1 [default = @1]; }"},
          {"name of an enum value",
           "enum E { A = 0; } message M { optional E a = 1 [default = @0]; }"},
          {"did you mean \"RED\"",
           "enum E { RED = 0; } message M { optional E a = 1 [default = @RAD]; "
           "}"},
          {"message field has no",
           "message M { optional M a = 1 [default = @A]; }"},
          {"repeated field has no",
           "message M { repeated bool a = 1 [default = @true]; }"},
      });
}

TEST(InvalidDeclaration, Fields) {
  ExpectRefusals(
      kProto2,
      {
          {"needs a field", "message M { oneof @o {} }"},
          {"not float", "message M { map<@float, M> a = 1; }"},
          {"not bytes", "message M { map<@bytes, M> a = 1; }"},
          {"not message", "message M { map<@M, M> a = 1; }"},
          {"not enum", "enum E { A = 0; } message M { map<@E, M> a = 1; }"},
          {"0 as its first",
           "enum E { A = 1; } message M { map<int32, @E> a = 1; }"},
          {"its own map field",
           "message M { map<int32, M> a = 1; repeated @AEntry b = 2; }"},
          {"can be packed",
           "message M { optional int32 @a = 1 [packed = true]; }"},
          {"can be packed",
           "message M { repeated string @a = 1 [packed = true]; }"},
          {"can be lazy",
           "message M { optional string @a = 1 [lazy = true]; }"},
          {"jstype",
           "message M { optional int32 @a = 1 [jstype = JS_STRING]; }"},
          {"already that of \"a\"",
           "message M { optional M a = 1 [json_name = 'c']; optional M @b = 2 "
           "[json_name = 'c']; }"},
          {"in brackets",
           "message M { optional M @a = 1 [json_name = '[a]']; }"},
          {"null character",
           "message M { optional M @a = 1 [json_name = '\\0']; }"},
      });
}

TEST(InvalidDeclaration, Extensions) {
  ExpectRefusals(
      "syntax = 'proto2'; message M { extensions 10 to 20; } ",
      {
          {"no extension range", "extend M { optional M a = @9; }"},
          {"already used by the extension",
           "extend M { optional M a = 10; optional M b = @10; }"},
          {"cannot be required", "extend M { required M @a = 10; }"},
          {"json_name", "extend M { optional M @a = 10 [json_name = 'b']; }"},
          {"unverified_lazy",
           "extend M { optional M @a = 10 [unverified_lazy = true]; }"},
          {"other such files",
           "import 'b.proto'; option optimize_for = LITE_RUNTIME; extend @B { "
           "optional M a = 1; }",
           "message B { extensions 1; }"},
          {"no fields",
           "message S { option message_set_wire_format = true; optional M @a = "
           "1; }"},
          {"optional message",
           "message S { option message_set_wire_format = true; extensions 4 to "
           "max; } extend S { optional bool @a = 4; }"},
      });
}

TEST(InvalidDeclaration, ExtensionDeclarations) {
  ExpectRefusals(
      kProto2,
      {
          {"outside the range",
           "message M { extensions @1 [declaration = {number: 2 reserved: "
           "true}]; }"},
          {"number 1 is declared twice",
           "message M { extensions @1 [declaration = {number: 1 reserved: "
           "true}, declaration = {number: 1 reserved: true}]; }"},
          {"needs both",
           "message M { extensions @1 [declaration = {number: 1 full_name: "
           "'.a'}]; }"},
          {"leading dot",
           "message M { extensions @1 [declaration = {number: 1 full_name: 'a' "
           "type: 'bool'}]; }"},
          {"leading dot",
           "message M { extensions @1 [declaration = {number: 1 full_name: "
           "'.a' type: 'M'}]; }"},
          {"\".a\" is declared twice",
           "message M { extensions @1 to 2 [declaration = {number: 1 "
           "full_name: '.a' type: '.M'}, declaration = {number: 2 full_name: "
           "'.a' type: '.M'}]; }"},
          {"UNVERIFIED",
           "message M { extensions @1 [verification = UNVERIFIED, declaration "
           "= {number: 1 reserved: true}]; }"},
          {"has no declaration",
           "message M { extensions 1 [verification = DECLARATION]; } extend @M "
           "{ optional M a = 1; }"},
      });
}

TEST(InvalidDeclaration, DeclaredExtensions) {
  ExpectRefusals(
      "syntax = 'proto2'; message M { extensions 1 to 3 [declaration = "
      "{number: 1 reserved: true}, declaration = {number: 2 full_name: '.a' "
      "type: 'bool'}]; } ",
      {
          {"as reserved", "extend @M { optional bool a = 1; }"},
          {"with the type", "extend @M { optional M a = 2; }"},
          {"for \".a\"", "extend @M { optional bool b = 2; }"},
          {"as singular", "extend @M { repeated bool a = 2; }"},
          {"has no declaration", "extend @M { optional bool c = 3; }"},
      });
}

TEST(InvalidDeclaration, Proto3) {
  ExpectRefusals(
      kProto3,
      {
          {"no required", "message M { required M @a = 1; }"},
          {"no groups", "message M { optional group @G = 1 {} }"},
          {"no explicit defaults", "message M { int32 a = 1 [default = @1]; }"},
          {"no extension ranges", "message M { extensions @1; }"},
          {"no MessageSet",
           "message @M { option message_set_wire_format = true; }"},
          {"must be 0", "enum E { @A = 1; }"},
          {"closed enum", "import 'b.proto'; message M { @E a = 1; }",
           "enum E { A = 0; }"},
          {"only to define options", "import 'b.proto'; extend @B { B a = 1; }",
           "message B { extensions 1; }"},
          {"already that of", "message M { M a_b = 1; M @aB = 2; }"},
          {"already that of",
           "message M { M a = 1; M @b = 2 [json_name = 'a']; }"},
          {"already that of",
           "message M { M a_b = 1 [json_name = 'c']; M @aB = 2; }"},
      });
}

}  // namespace
}  // namespace dynpb::test
