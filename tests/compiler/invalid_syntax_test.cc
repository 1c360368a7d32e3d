// Source that breaks the grammar, with one case for each rule.

#include "gtest/gtest.h"
#include "tests/compiler/refusal.h"

namespace dynpb::test {
namespace {

TEST(InvalidSyntax, Tokens) {
  ExpectRefusals(
      kProto3, {
                   {"never closed", "message M {} @/* comment"},
                   {"do not nest", "/* a @/* b */ message M {}"},
                   {"not closed on its line", "import @'b.proto\n';"},
                   {"unknown escape", "import 'b@\\q';"},
                   {"hexadecimal digit", "import 'b@\\xg';"},
                   {"4 hexadecimal digits", "import 'b@\\u12';"},
                   {"U+10FFFF", "import 'b@\\U00200000';"},
                   {"hexadecimal number needs", "message M { int32 a = @0x; }"},
                   {"octal", "message M { int32 a = @09; }"},
                   {"follow a number", "message M { int32 a = 1@f; }"},
                   {"exponent", "option (a) = 1e@;"},
                   {"decimal point", "option (a) = 1.2@.3;"},
                   {"start with a digit", "package a@.1b;"},
                   {"control character", "message M { @\1 }"},
                   {"only ASCII", "message Caf@é {}"},
                   {"expected a declaration", "@# comment"},
               });
}

TEST(InvalidSyntax, FirstStatement) {
  ExpectRefusals("", {
                         {"unknown syntax", "syntax = @'proto4';"},
                         {"unknown syntax", "syntax = @'2023';"},
                         {"unknown edition", "edition = @'2025';"},
                         {"unknown edition", "edition = @'proto3';"},
                         {"allow_unstable_edition", "@edition = 'UNSTABLE';"},
                         {"expected a string", "edition = @2023;"},
                         {"expected \";\"", "syntax = 'proto3' @message M {}"},
                         {"first statement", "package p; @syntax = 'proto3';"},
                     });
}

TEST(InvalidSyntax, Declarations) {
  ExpectRefusals(
      kProto3,
      {
          {"already has a package", "package a; package @b;"},
          {"a package name", "package @.a;"},
          {"file name in quotes", "import @b;"},
          {"expected a declaration", "message M {} @}"},
          {"expected a declaration", "@int32 a = 1;"},
          {"expected a declaration", "@local message M {}"},
          {"a message name", "message @{}"},
          {"expected \"{\"", "message a@.b {}"},
          {"expected \"}\"", "message M { int32 a = 1;@"},
          {"an enum name", "enum @5 {}"},
          {"expected \"=\"", "enum E { A@; }"},
          {"an enum number", "enum E { A = @B; }"},
          {"out of range", "enum E { A = 0; B = @2147483648; }"},
          {"out of range", "enum E { A = 0; B = @-2147483649; }"},
          {"expected \"rpc\"", "service S { @int32 a = 1; }"},
          {"expected \"returns\"", "service S { rpc R(M) @(M); }"},
          {"a message type", "service S { rpc R(@int32) returns (M); }"},
          {"a message type", "service S { rpc R(stream@) returns (M); }"},
          {"expected \"option\"",
           "service S { rpc R(M) returns (M) { @a = 1; } }"},
          {"a message type", "extend @string { int32 a = 1; }"},
          {"needs a field", "extend @M {}"},
      });
}

TEST(InvalidSyntax, Fields) {
  ExpectRefusals(
      kProto2,
      {
          {"this file is proto2", "message M { @int32 a = 1; }"},
          {"a field name", "message M { optional int32 @= 1; }"},
          {"expected \"=\"", "message M { optional int32 a@; }"},
          {"a field number", "message M { optional int32 a = @-1; }"},
          {"out of range", "message M { optional int32 a = @2147483648; }"},
          {"expected \";\"", "message M { optional int32 a = 1 @}"},
          {"takes no label",
           "message M { oneof o { @optional int32 a = 1; } }"},
          {"expected a type", "message M { oneof o { int32 a = 1; @; } }"},
          {"map field takes no label",
           "message M { repeated @map<int32, M> a = 1; }"},
          {"map cannot be", "message M { oneof o { @map<int32, M> a = 1; } }"},
          {"map cannot be", "extend M { @map<int32, M> a = 1; }"},
          {"expected \">\"", "message M { map<int32, map@<int32, M>> a = 1; }"},
          {"capital", "message M { optional group @g = 1 {} }"},
          {"expected \"{\"", "message M { optional group G = 1@; }"},
          {"name in quotes", "message M { reserved @a; }"},
          {"a field number", "message M { reserved 1, @'a'; }"},
          {"out of range", "message M { extensions 1 to @2147483647; }"},
          {"name of an option", "message M { optional int32 a = 1 [@]; }"},
          {"already set",
           "message M { optional int32 a = 1 [default = 1, @default = 1]; }"},
          {"already set",
           "message M { optional M a = 1 [json_name='b', @json_name='c']; }"},
          {"expected a string",
           "message M { optional int32 a = 1 [json_name = @b]; }"},
          {"declare a map field", "message M { option @map_entry = true; }"},
      });
}

TEST(InvalidSyntax, OptionValues) {
  ExpectRefusals(
      kProto2, {
                   {"expected a value", "option java_package = @;"},
                   {"expected a number", "option java_package = -@'a';"},
                   {"expected a number", "option (a) = -@infinity;"},
                   {"more than 64 bits", "option (a) = @0x10000000000000000;"},
                   {"expected a value", "option (a) = @[1, 2];"},
                   {"expected \")\"", "option (a @= 1;"},
                   {"expected \"}\"", "option (a) = { b { c: 1 };@"},
               });
}

TEST(InvalidSyntax, Editions) {
  ExpectRefusals(
      "edition = '2024'; ",
      {
          {"editions replace \"optional\"",
           "message M { @optional int32 a = 1; }"},
          {"editions replace \"required\"",
           "message M { @required int32 a = 1; }"},
          {"without quotes", "message M { reserved @'a'; }"},
          {"\"message\" or \"enum\"", "export @service S {}"},
          {"\"message\" or \"enum\"", "message M { local @int32 a = 1; }"},
          {"must come before", "import option 'b.proto'; import @'c.proto';"},
      });
}

}  // namespace
}  // namespace dynpb::test
