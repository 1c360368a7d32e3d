// Descriptor sets in and out. A set may hold what no source can.

#include "dynpb/descriptor_set.h"

#include <string>
#include <string_view>

#include "absl/strings/substitute.h"
#include "dynpb/load_schema.h"
#include "dynpb/options.h"
#include "gtest/gtest.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using Pool = absl::StatusOr<std::shared_ptr<const DescriptorPool>>;

Pool Load(std::string set) {
  return LoadSchemaFromMemory({{"set.binpb", std::move(set)}});
}

// `text` is a `FileDescriptorSet` in the text format.
Pool LoadText(std::string_view text) {
  const Schema schema("import 'google/protobuf/descriptor.proto';");
  return Load(
      ToBytes(FromText(schema["google.protobuf.FileDescriptorSet"], text)));
}
Pool LoadFile(std::string_view text) {
  return LoadText(Cat("file { name: 'a' ", text, "}"));
}
Pool LoadMessage(std::string_view text) {
  return LoadFile(Cat("message_type { name: 'M' ", text, "}"));
}

struct Case {
  const char* error;
  const char* text;
};

TEST(DescriptorSet, AFileMustBeSound) {
  for (const auto& [error, text] : {
           Case{"unknown syntax", "syntax: 'proto4'"},
           Case{"no edition", "syntax: 'editions'"},
           Case{"unknown edition", "edition: EDITION_MAX"},
           Case{"allow_unstable_edition", "edition: EDITION_UNSTABLE"},
           Case{"package name", "package: 'a..b'"},
           Case{"cycle", "dependency: 'a'"},
           Case{"public import index 0", "public_dependency: 0"},
           Case{"weak import index -1", "weak_dependency: -1"},
           Case{"needs edition 2024", "option_dependency: 'b'"},
           Case{"has no name", "message_type {}"},
           Case{"not a valid name", "message_type { name: 'a.b' }"},
           Case{"needs a value", "enum_type { name: 'E' }"},
           Case{"needs an extendee",
                "extension { name: 'x' number: 1 type: TYPE_BOOL }"},
           Case{"a: S.R: unknown type",
                "service { name: 'S' method { name: 'R' } }"},
           Case{"need an edition", "options { features {} }"},
       }) {
    EXPECT_TRUE(IsInvalid(LoadFile(text), error)) << text;
  }
  EXPECT_TRUE(IsInvalid(LoadText("file {}"), "no valid name"));
  EXPECT_TRUE(IsError(LoadFile("dependency: 'b'"), absl::StatusCode::kNotFound,
                      "\"b\""));
  EXPECT_TRUE(IsInvalid(LoadText("file { name: 'a' dependency: 'b' } file { "
                                 "name: 'b' dependency: 'a' }"),
                        R"("a" -> "b" -> "a")"));
}

TEST(DescriptorSet, AFieldMustBeSound) {
  for (const auto& [error, text] : {
           Case{"a: M.f: the field needs a type name", ""},
           Case{"needs a type name", "type: TYPE_ENUM"},
           Case{"cannot have a type name", "type: TYPE_BOOL type_name: '.M'"},
           Case{"is not an enum", "type: TYPE_ENUM type_name: '.M'"},
           Case{"unknown type", "type_name: '..M'"},
           Case{"unknown type", "type_name: '.'"},
           Case{"from 1 to", "type: TYPE_BOOL number: -1"},
           Case{"only an extension", "type: TYPE_BOOL extendee: '.M'"},
           Case{"oneof index 0", "type: TYPE_BOOL oneof_index: 0"},
           Case{"oneof index -1", "type: TYPE_BOOL oneof_index: -1"},
           Case{"a oneof to itself",
                "number: 1 type: TYPE_BOOL proto3_optional: true"},
           Case{"an integer", "type: TYPE_INT32 default_value: '4294967296'"},
           Case{"an integer", "type: TYPE_INT32 default_value: ''"},
           Case{"a number", "type: TYPE_FLOAT default_value: '1x'"},
           Case{"malformed escape", R"(type: TYPE_BYTES default_value: '\\')"},
       }) {
    EXPECT_TRUE(
        IsInvalid(LoadMessage(Cat("field { name: 'f' ", text, "}")), error))
        << text;
  }
}

TEST(DescriptorSet, OneofsMustBeSound) {
  const auto load = [](std::string_view a, std::string_view b,
                       std::string_view c) {
    return LoadFile(
        Cat("syntax: 'proto3' message_type { name: 'M' "
            "oneof_decl { name: 'o' } oneof_decl { name: 'p' }"
            "field { name: 'a' number: 1 type: TYPE_BOOL ",
            a,
            "}"
            "field { name: 'b' number: 2 type: TYPE_BOOL ",
            b,
            "}"
            "field { name: 'c' number: 3 type: TYPE_BOOL ",
            c, "} }"));
  };
  constexpr std::string_view kO = "oneof_index: 0 ", kP = "oneof_index: 1 ";
  constexpr std::string_view kOptional = "proto3_optional: true";
  EXPECT_OK(load(Cat(kP, kOptional), kO, kO));
  EXPECT_TRUE(IsInvalid(load(kO, kP, kO), "consecutive"));
  EXPECT_TRUE(IsInvalid(load(kO, kO, ""), "needs a field"));
  EXPECT_TRUE(IsInvalid(load(kO, Cat(kP, "label: LABEL_REPEATED"), ""),
                        "cannot be repeated"));
  EXPECT_TRUE(IsInvalid(load(Cat(kO, kOptional), kP, ""), "must follow"));
  EXPECT_TRUE(IsInvalid(load(kO, kP, Cat(kP, kOptional)), "a oneof to itself"));
}

TEST(DescriptorSet, AMapEntryMustBeSound) {
  const auto load = [](std::string_view entry,
                       std::string_view field = "label: LABEL_REPEATED") {
    return LoadMessage(
        Cat("field { name: 'm' number: 1 type_name: 'MEntry' ", field,
            "} nested_type { name: 'MEntry' options { map_entry: true }", entry,
            "}"));
  };
  const std::string key = "field { name: 'key' number: 1 type: TYPE_BOOL }";
  const std::string value = "field { name: 'value' number: 2 type_name: 'M' ";
  const std::string both = Cat(key, value, "}");
  EXPECT_OK(load(both));
  for (const std::string& entry :
       {std::string(), key, Cat(value, "}", key),
        Cat(key, value, "label: LABEL_REPEATED }"),
        Cat(key, value, "label: LABEL_REQUIRED }"),
        Cat(key, value, "type: TYPE_GROUP }"),
        Cat(key, value, "oneof_index: 0 } oneof_decl { name: 'o' }"),
        Cat(both, "extension_range { start: 3 end: 4 }"),
        Cat(both, "field { name: 'x' number: 3 type: TYPE_BOOL }")}) {
    EXPECT_TRUE(IsInvalid(load(entry), "a map entry holds nothing but"))
        << entry;
  }
  EXPECT_TRUE(IsInvalid(load(both, ""), "its own map field"));
  EXPECT_TRUE(IsInvalid(load(both, "label: LABEL_REPEATED type: TYPE_GROUP"),
                        "its own map field"));
  EXPECT_TRUE(IsInvalid(
      load(key + "field { name: 'value' number: 2 type_name: 'MEntry' }"),
      "its own map field"));
}

TEST(DescriptorSet, ItsBytesMustBeSound) {
  for (const auto& [error, text] : {
           Case{"holds other fields", "2: 1"},
           Case{"file at byte 0 is malformed", "1: 1"},
           Case{"wrong wire type at byte 5", R"(1: {1: {"a"} 4: 7})"},
           Case{"at byte 10", R"(1: {1: {"a"} 4: {1: {"M"} `00`}})"},
           Case{"no field type",
                R"(1: {1: {"a"} 4: {1: {"M"} 2: {1: {"f"} 5: 19}}})"},
           Case{"no label",
                R"(1: {1: {"a"} 4: {1: {"M"} 2: {1: {"f"} 4: 0}}})"},
           Case{"at byte 7", R"(1: {1: {"a"} 8: {`0f`}})"},
           Case{"features are malformed",
                R"(1: {1: {"a"} 14: 1000 8: {50: {`0f`}}})"},
           Case{"no meaningful value",
                R"(1: {1: {"a"} 14: 1000 8: {50: {1: 9}}})"},
       }) {
    EXPECT_TRUE(IsInvalid(Load(Wire(text)), error)) << text;
  }
  EXPECT_TRUE(IsInvalid(
      LoadMessage(Repeat("nested_type { name: 'M' ", 31) + Repeat("}", 31)),
      "31 deep"));
  EXPECT_TRUE(
      IsInvalid(LoadMessage("reserved_range { start: 1 end: -2147483648 }"),
                "ends before"));
}

// Writing a set moves an option's undeclared values behind its declared one.
TEST(DescriptorSet, TheOrderOfAnOptionsUndeclaredValuesMeansNothing) {
  const auto file = [](std::string_view options, std::string_view message) {
    return Cat(R"(1: {1: {"a"} 14: 1001 8: {)", options, R"(} 4: {1: {"M"} )",
               message, "}}");
  };
  const auto field = [&](std::string_view options) {
    return file("", Cat(R"(2: {1: {"f"} 3: 1 5: 9 8: {)", options, "}}"));
  };
  const auto range = [&](std::string_view options) {
    return file("", Cat("5: {1: 1 2: 2 3: {", options, "}}"));
  };
  const struct {
    const char* error;  // Null if the set loads.
    std::string set;    // "$0" and "$1" stand for the two records.
    const char* declared;
    const char* undeclared;
  } cases[] = {
      {"no meaningful value 43", file("$0 $1", ""), "50: {1: 2}",
       "50: {1: 43}"},
      {nullptr, file("$0 $1", ""), "50: {1: 0x100000002}", ""},
      {nullptr, field("$0 $1"), "6: 0", "6: 9"},
      {"jstype is for", field("$0 $1"), "6: 1", "6: 9"},
      {nullptr, field("$0 $1"), "", "1: 9"},
      {"cannot be UNVERIFIED", range(R"(2: {1: 1 5: true} $0 $1)"), "3: 1",
       "3: 9"},
      {"is before edition_introduced", field(R"(22: {4: 1001 5: {"e"}} $0 $1)"),
       "22: {1: 1000}", "22: {1: 1500}"},
      {"LITE_RUNTIME", file("$0 $1", "") + R"(1: {1: {"b"} 3: {"a"}})", "9: 3",
       "9: 9"},
  };
  for (const auto& [error, set, declared, undeclared] : cases) {
    for (const std::string& source :
         {absl::Substitute(set, declared, undeclared),
          absl::Substitute(set, undeclared, declared)}) {
      const Pool pool = Load(Wire(source));
      if (error != nullptr) {
        EXPECT_TRUE(IsInvalid(pool, error)) << source;
        continue;
      }
      ASSERT_OK(pool) << source;
      std::string written;
      ASSERT_OK(SerializeDescriptorSet((*pool)->files(), &written));
      EXPECT_OK(Load(written)) << source;
    }
  }
}

TEST(DescriptorSet, AnyDamageGivesAnErrorOrAPoolThatWorks) {
  std::string set;
  const Schema schema(R"(syntax = "proto2"; option go_package = "p";
      enum E { A = 0; reserved 1; }
      message M { map<string, E> m = 1; oneof o { group G = 2 {} bytes b = 3 [default = "\1"]; }
                  repeated E r = 4 [packed = true]; extensions 9; }
      extend M { optional M x = 9; } service S { rpc R(M) returns (M); })");
  ASSERT_OK(SerializeDescriptorSet(schema.pool().files(), &set));
  int loaded = 0;
  for (size_t bit = 0; bit < 8 * set.size(); ++bit) {
    std::string damaged = set;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    const Pool pool = Load(damaged);
    if (!pool.ok()) continue;
    ++loaded;
    ASSERT_OK(SerializeDescriptorSet((*pool)->files(), &damaged));
    EXPECT_OK(Load(damaged)) << "bit " << bit;
  }
  EXPECT_GT(loaded, 0);
}

TEST(DescriptorSet, FilesComeInAnyOrderAndMayRepeat) {
  const std::string a =
      "file { name: 'a' dependency: ['b', 'google/protobuf/any.proto'] }";
  const std::string b =
      "file { name: 'b' message_type { name: 'M' field { name: 'a_b' "
      "number: 1 type: TYPE_BOOL ";
  ASSERT_OK_AND_ASSIGN(const auto pool,
                       LoadText(Cat(a, b, "} } }", a, b,
                                    "json_name: 'aB' } } syntax: 'proto2' "
                                    "source_code_info {} }")));
  ASSERT_EQ(pool->files().size(), 3U);
  EXPECT_EQ(pool->files().back()->name(), "a");
  EXPECT_TRUE(IsInvalid(LoadText(Cat(b, "} } }", b, "json_name: 'x' } } }")),
                        "given twice"));
}

TEST(DescriptorSet, RulesWithSourceRetentionDoNotBindIt) {
  const auto load = [](std::string_view inner) {
    return LoadText(Cat(
        "file { name: 'a' edition: EDITION_2026 option_dependency: 'absent' "
        "  message_type { name: 'lower' nested_type { name: 'N' ",
        inner,
        "} } }"
        "file { name: 'b' dependency: 'a' message_type { name: 'M' "
        "  field { name: 'f' number: 1 type_name: '.lower.N' } } }"));
  };
  EXPECT_OK(load(""));
  EXPECT_TRUE(IsInvalid(load("visibility: VISIBILITY_LOCAL"), "is local to"));
}

TEST(DescriptorSet, UninterpretedOptionsAreInterpreted) {
  ASSERT_OK_AND_ASSIGN(const auto pool, LoadMessage(R"(
      field { name: 'f' number: 1 type: TYPE_BOOL label: LABEL_REPEATED
              options { deprecated: true uninterpreted_option {
                  name { name_part: 'packed' is_extension: false } identifier_value: 'true' } } })"));
  const FieldDescriptor& field = pool->FindMessage("M")->fields()[0];
  EXPECT_TRUE(field.is_packed());
  EXPECT_EQ(ToText(ValueOf(GetOptions(field))),
            "packed: true deprecated: true");
  EXPECT_TRUE(IsInvalid(LoadMessage("options { uninterpreted_option {} }"),
                        "has no name"));
}

TEST(SerializeDescriptorSet, WritesTheChosenFilesWithOrWithoutImports) {
  const auto pool = ValueOf(
      LoadSchemaFromMemory({{"a", "import 'b';"}, {"b", ""}, {"c", ""}}));
  const FileDescriptor* a = pool->FindFile("a");
  const std::string only_a = Wire(R"(1: {1: {"a"} 3: {"b"}})");
  std::string set;
  ASSERT_OK(SerializeDescriptorSet({a, a}, &set));
  EXPECT_EQ(set, Wire(R"(1: {1: {"b"}})") + only_a);
  DescriptorSetOptions options;
  options.include_imports = false;
  ASSERT_OK(SerializeDescriptorSet({a}, &set, options));
  EXPECT_EQ(set, only_a);

  options.limits.max_message_bytes = only_a.size() - 1;
  EXPECT_TRUE(IsPastLimit(SerializeDescriptorSet({a}, &set, options),
                          "max_message_bytes"));
  EXPECT_TRUE(IsInvalid(SerializeDescriptorSet({nullptr}, &set), "null"));
  EXPECT_TRUE(IsInvalid(SerializeDescriptorSet({a, &Sink3().file()}, &set),
                        "another pool"));
  EXPECT_EQ(set, only_a);
}

}  // namespace
}  // namespace dynpb::test
