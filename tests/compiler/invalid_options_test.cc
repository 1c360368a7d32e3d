// Options and features that are misused, with one case for each rule.

#include "gtest/gtest.h"
#include "tests/compiler/refusal.h"

namespace dynpb::test {
namespace {

TEST(InvalidOption, Standard) {
  ExpectRefusals(
      kProto3,
      {
          {"did you mean \"java_package\"", "option @java_pakage = 'a';"},
          {"has no field", "message M { option @packed = true; }"},
          {"already set", "option go_package = 'a'; option @go_package = 'a';"},
          {"needs a string", "option go_package = @a;"},
          {"true or false", "option deprecated = @1;"},
          {"has no value", "option optimize_for = @FAST;"},
          {"is no message", "option @go_package.a = 'a';"},
          {"reserved", "option @uninterpreted_option = {};"},
          {"need an edition", "option @features.field_presence = EXPLICIT;"},
          {"unknown extension", "option @(a) = 1;"},
      });
}

TEST(InvalidOption, Custom) {
  ExpectRefusals(
      "syntax = 'proto2'; import 'google/protobuf/descriptor.proto'; enum E { "
      "A = 0; } message O { optional int32 i = 1; repeated O list = 2; } "
      "message R { required bool b = 1; } extend google.protobuf.FileOptions { "
      "optional O o = 5000; optional uint32 u = 5001; optional double d = "
      "5002; optional E e = 5003; optional R r = 5004; optional bool f = 5005 "
      "[targets = TARGET_TYPE_FIELD]; } ",
      {
          {"no extension of", "message M { option @(o).i = 1; }"},
          {"no extension of", "option @(O) = 1;"},
          {"has no field \"j\"", "option @(o).j = 1;"},
          {"is repeated", "option @(o).list.i = 1;"},
          {"needs a literal", "option (o) = @1;"},
          {"needs an integer", "option (u) = @{};"},
          {"from 0 to 4294967295", "option (u) = @4294967296;"},
          {"from 0 to 4294967295", "option (u) = @-1;"},
          {"needs an integer", "option (o).i = @1.0;"},
          {"needs a number", "option (d) = @'1';"},
          {"name of an enum value", "option (e) = @0;"},
          {"already set", "option (o).i = 1; option @(o).i = 1;"},
          {"already set", "option (o) = {i: 1}; option @(o).i = 2;"},
          {"already set", "option (o).i = 1; option @(o) = {};"},
          {"has no field", "option (o) = { i: 1 /* and */ @j: 2 };"},
          {"(o)", "option (o) = { i: 1 @i: 2 };"},
          {"required", "option (r) = {@};"},
          {"cannot be set on a file", "option @(f) = true;"},
      });
}

TEST(InvalidOption, FeatureSupport) {
  ExpectRefusals(
      kProto2,
      {
          {"go together",
           "message M { optional M @a = 1 [feature_support.edition_deprecated "
           "= EDITION_2023]; }"},
          {"go together",
           "enum E { @A = 0 [feature_support.deprecation_warning = 'x']; }"},
          {"deprecated is before",
           "message M { optional M @a = 1 [feature_support = "
           "{edition_introduced: EDITION_2024 edition_deprecated: EDITION_2023 "
           "deprecation_warning: 'x'}]; }"},
          {"not before edition_removed",
           "message M { optional M @a = 1 [feature_support = {edition_removed: "
           "EDITION_2023 edition_deprecated: EDITION_2023 deprecation_warning: "
           "'x'}]; }"},
          {"removed is before",
           "message M { optional M @a = 1 [feature_support = "
           "{edition_introduced: EDITION_2024 edition_removed: EDITION_2023}]; "
           "}"},
          {"needs a removal_error",
           "message M { optional M @a = 1 [feature_support.edition_removed = "
           "EDITION_2024]; }"},
          {"needs an edition_removed",
           "message M { optional M @a = 1 [feature_support.removal_error = "
           "'x']; }"},
          {"where the field is not",
           "enum E { A = 0 [feature_support.edition_introduced = "
           "EDITION_2023]; } message M { optional E @a = 1 "
           "[feature_support.edition_introduced = EDITION_2024]; }"},
      });
}

TEST(InvalidFeature, Edition2023) {
  ExpectRefusals(
      "edition = '2023'; ",
      {
          {"replace groups", "message M { group @G = 1 {} }"},
          {"replace \"packed\"",
           "message M { repeated bool @a = 1 [packed = false]; }"},
          {"no meaningful value",
           "message M { bool @a = 1 [features.field_presence = "
           "FIELD_PRESENCE_UNKNOWN]; }"},
          {"cannot be set on a message",
           "message M { option @features.field_presence = IMPLICIT; }"},
          {"cannot be set on a field",
           "message M { bool a = 1 [@features = {enum_type: OPEN}]; }"},
          {"needs edition 2024",
           "option @features.enforce_naming_style = STYLE2024;"},
          {"cannot have a default",
           "message M { bool @a = 1 [default = true, features.field_presence = "
           "IMPLICIT]; }"},
          {"closed enum",
           "option features.field_presence = IMPLICIT; enum E { option "
           "features.enum_type = CLOSED; A = 0; } message M { E @a = 1; }"},
          {"must be 0", "enum E { @A = 1; }"},
          {"not for oneofs",
           "message M { oneof o { bool @a = 1 [features.field_presence = "
           "EXPLICIT]; } }"},
          {"not for oneofs",
           "message M { repeated M @a = 1 [features.field_presence = "
           "EXPLICIT]; }"},
          {"not for oneofs",
           "message M { extensions 1; } extend M { M @a = 1 "
           "[features.field_presence = EXPLICIT]; }"},
          {"cannot be required",
           "message M { extensions 1; } extend M { M @a = 1 "
           "[features.field_presence = LEGACY_REQUIRED]; }"},
          {"cannot have implicit",
           "message M { M @a = 1 [features.field_presence = IMPLICIT]; }"},
          {"for repeated fields",
           "message M { bool @a = 1 [features.repeated_field_encoding = "
           "EXPANDED]; }"},
          {"can be PACKED",
           "message M { repeated M @a = 1 [features.repeated_field_encoding = "
           "PACKED]; }"},
          {"hold strings",
           "message M { map<bool, bytes> @a = 1 [features.utf8_validation = "
           "NONE]; }"},
          {"other than maps",
           "message M { bool @a = 1 [features.message_encoding = DELIMITED]; "
           "}"},
          {"other than maps",
           "message M { map<bool, M> @a = 1 [features.message_encoding = "
           "DELIMITED]; }"},
          {"can be lazy",
           "message M { M @a = 1 [lazy = true, features.message_encoding = "
           "DELIMITED]; }"},
          {"already that of", "message M { M a_b = 1; M @aB = 2; }"},
          {"unknown extension",
           "option @features.(pb.cpp).string_type = VIEW;"},
          {"file that defines it",
           "import 'google/protobuf/descriptor.proto'; message F { bool b = 1; "
           "} extend google.protobuf.FeatureSet { F f = 9995; } option "
           "@features.(f).b = true;"},
      });
}

TEST(InvalidFeature, ForAWholeFile) {
  ExpectRefusals(
      "", {
              {"not for a file",
               "@edition = '2023'; option features.field_presence = "
               "LEGACY_REQUIRED;"},
              {"java_string_check_utf8",
               "@edition = '2023'; option java_string_check_utf8 = true;"},
          });
}

TEST(InvalidFeature, Edition2024) {
  ExpectRefusals(
      "edition = '2024'; ",
      {
          {"import weak", "import weak @'b.proto';"},
          {"replaces \"ctype\"", "message M { bytes @a = 1 [ctype = CORD]; }"},
          {"removed in edition 2024", "option @java_multiple_files = true;"},
          {"for options only",
           "import option 'b.proto'; message M { @B b = 1; }", "message B {}"},
          {"redaction", "import option @'b.proto';",
           "import 'google/protobuf/descriptor.proto'; enum E { A = 0 "
           "[debug_redact = true]; } extend google.protobuf.FieldOptions { "
           "optional E e = 5000; }"},
          {"is local to", "import 'b.proto'; message M { @B b = 1; }",
           "edition = '2024'; local message B {}"},
          {"is local to", "import 'b.proto'; message M { @B.E e = 1; }",
           "edition = '2024'; message B { enum E { A = 0; } }"},
          {"is local to", "import 'b.proto'; extend @B { B b = 1; }",
           "edition = '2024'; option features.default_symbol_visibility = "
           "LOCAL_ALL; message B { extensions 1; }"},
          {"lower_snake_case", "package @Shop;"},
          {"TitleCase", "message @order {}"},
          {"TitleCase", "enum @Order_State { A = 0; }"},
          {"TitleCase", "service @orders {}"},
          {"TitleCase", "message M {} service S { rpc @get(M) returns (M); }"},
          {"lower_snake_case", "message M { M @unitPrice = 1; }"},
          {"lower_snake_case", "message M { M @line_1 = 1; }"},
          {"lower_snake_case", "message M { oneof @o_ { M a = 1; } }"},
          {"UPPER_SNAKE_CASE", "enum E { @Red = 0; }"},
          {"needs edition 2026",
           "import 'google/protobuf/json_options.proto'; enum E { A = 0 "
           "[@(pb.enumvalue.json).string = 'a']; }"},
      });
}

TEST(InvalidFeature, Edition2026) {
  ExpectRefusals(
      "edition = '2026'; import 'google/protobuf/json_options.proto'; ",
      {
          {"cannot be exported", "message M { export message @N {} }"},
          {"cannot be exported", "message M { export enum @E { A = 0; } }"},
          {"is local to", "import 'b.proto'; message M { @B b = 1; }",
           "edition = '2026'; message B {}"},
          {"generated accessor", "message M { M a = 1; bool @has_a = 2; }"},
          {"generated accessor", "message M { oneof a { M @a_value = 1; } }"},
          {"generated accessor", "message M { M @descriptor = 1; }"},
          {"removed in edition 2026", "option @cc_enable_arenas = true;"},
          {"already stands for",
           "enum E { A = 0; @B = 1 [(pb.enumvalue.json).string = 'A']; }"},
          {"number of another",
           "enum E { @A = 0 [(pb.enumvalue.json).string = '1']; }"},
          {"null character",
           "enum E { @A = 0 [(pb.enumvalue.json).string = '\\0']; }"},
          {"aliases",
           "enum E { option allow_alias = true; A = 0; @B = 0 "
           "[(pb.enumvalue.json).string = 'b']; }"},
      });
}

}  // namespace
}  // namespace dynpb::test
