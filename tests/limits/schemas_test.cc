// Schemas that are written to exhaust whoever loads them.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "tests/limits/confined.h"
#include "tests/limits/formats.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

constexpr size_t kManyNames = Scaled(100000);

// Loads the files, and again from a descriptor set, and uses every message.
absl::Status LoadAndUse(const std::vector<SchemaFile>& files) {
  DYNPB_ASSIGN_OR_RETURN(auto pool, LoadSchemaFromMemory(files));
  std::string set;
  DYNPB_RETURN_IF_ERROR(SerializeDescriptorSet(pool->files(), &set));
  DYNPB_ASSIGN_OR_RETURN(pool, LoadSchemaFromMemory({{"set.binpb", set}}));
  for (const MessageDescriptor& type : pool->files().back()->messages()) {
    DynamicMessage message(type);
    DYNPB_RETURN_IF_ERROR(ParseJson("{}", &message));
  }
  return absl::OkStatus();
}

absl::Status LoadAndUse(const std::string& source) {
  return LoadAndUse(std::vector<SchemaFile>{{"f.proto", source}});
}

// `head`, an index, `middle`, a field number and `tail`, many times over.
std::string Numbered(std::string_view head, std::string_view middle,
                     std::string_view tail, size_t count = kManyNames) {
  return Series(count, [&](size_t i) {
    return Cat(head, i, middle, 20000 + 3 * i, tail);
  });
}

// Each number is `20000 + 3 * i + offset`, so that the ranges don't overlap.
std::string Ranges(std::string_view keyword, size_t offset) {
  return Series(kManyNames, [&](size_t i) {
    return Cat(keyword, " ", 20000 + 3 * i + offset, ";");
  });
}

CONFINED_TEST(HostileSchema, HidesASetItemBehindManyExtensions) {
  const Schema schema(
      Cat("message Set { option message_set_wire_format = true; extensions 4 "
          "to max; }"
          "message Other { extensions 1 to max; } message M { repeated Set "
          "sets = 1; }"
          "message Item { extend Other {",
          Numbered("optional int32 e", "=", ";"),
          "} extend Set { optional Item item = 4; } }"));
  DynamicMessage message(schema["M"]);
  ASSERT_OK(ParseText(
      Series(kManyNames * 10, [](size_t) { return "sets {[Item] {}}"; }),
      &message));
  EXPECT_EQ(ValueOf(message.Get<ListView>("sets")).size(), kManyNames * 10);
}

CONFINED_TEST(HostileSchema, HasVeryManyDeclarations) {
  const size_t fields = kManyNames * 6 / 10;  // The language allows 65,535.
  const std::string names =
      Series(kManyNames, [](size_t i) { return Cat("reserved 'r", i, "';"); });
  EXPECT_OK(LoadAndUse(
      Cat("message M {", Numbered("optional M f", "=", ";", fields),
          Ranges("reserved", 1), Ranges("extensions", 2), names, "}")));
  EXPECT_OK(LoadAndUse(Cat("syntax = 'proto3'; message M {",
                           Numbered("optional M f", "=", ";", fields), "}")));
  EXPECT_OK(
      LoadAndUse(Cat("message M {", Ranges("extensions", 0), "} extend M {",
                     Numbered("optional M x", "=", ";"), "}")));
  EXPECT_OK(LoadAndUse(Cat("enum E {", Numbered("V", "=", ";"),
                           Ranges("reserved", 1), names, "}")));
  EXPECT_OK(
      LoadAndUse(Numbered("message M", "{ optional M1 m = ", "; }", fields)));
  EXPECT_OK(LoadAndUse(Cat("message M {} service S {",
                           Numbered("rpc R", "_", "(M) returns (M);"), "}")));
}

CONFINED_TEST(HostileSchema, HasVeryManyOptions) {
  const std::string head =
      "import 'google/protobuf/descriptor.proto';"
      "extend google.protobuf.FileOptions {";
  EXPECT_OK(LoadAndUse(Cat(head, "repeated int32 r = 5000; }",
                           Repeat("option (r) = 1;", kManyNames))));
  EXPECT_OK(LoadAndUse(Cat(head, Numbered("optional int32 x", "=", ";"), "}",
                           Numbered("option (x", ") = ", ";"))));
}

CONFINED_TEST(HostileSchema, HasVeryManyErrors) {
  for (const std::string& source : {
           Cat("message M {", Numbered("optional Nope f", "=", ";"), "}"),
           Cat("message M {", Repeat("reserved 1 to max;", kManyNames), "}"),
           Repeat("message M {}", kManyNames),
           Repeat("message ;", kManyNames),
           Series(kManyNames,
                  [](size_t i) { return Cat("import 'f", i, "';"); }),
       }) {
    const absl::Status status = LoadAndUse(source);
    EXPECT_FALSE(status.ok());
    EXPECT_LT(status.message().size(), kMiB / 8);
  }
}

// A long name must not be copied, hashed or searched for each use of its scope.
CONFINED_TEST(HostileSchema, HasVeryLongNames) {
  const std::string name(10 * kManyNames, 'N');
  const std::string uses = Numbered("optional M f", "=", ";", kManyNames / 2);
  for (const std::string& source : {
           Cat("message M {} message ", name, " {", uses, "}"),
           Cat("message ", name, " {", Numbered("message M", "_", "{}"), "}"),
           Cat("package ", name, "; message M {", uses, "}"),
           Cat("package ", Repeat("p.", kManyNames), "p; message M {", uses,
               "}"),
           Cat("message M { optional ", Repeat("M.", kManyNames), "M f = 1; }"),
           Cat("enum ", name, " {", Numbered("V", "=", ";"), "}"),
       }) {
    const absl::Status status = LoadAndUse(source);
    EXPECT_TRUE(status.ok() || IsInvalid(status) ||
                IsPastLimit(status, "max_"));
    EXPECT_LT(status.message().size(), kMiB / 8);
  }
}

// The files "1" to "`count`", whose contents `make` gives.
std::vector<SchemaFile> Files(size_t count,
                              absl::FunctionRef<std::string(size_t)> make) {
  std::vector<SchemaFile> files;
  for (size_t i = count; i > 0; --i) files.push_back({Cat(i), make(i)});
  return files;
}

CONFINED_TEST(HostileSchema, HasALongChainOfImports) {
  const auto chain = [](size_t count) {
    return Files(count, [](size_t i) {
      return i == 1 ? "message M {}"
                    : Cat("import public '", i - 1, "'; message M", i,
                          " { optional M m = 1; }");
    });
  };
  EXPECT_OK(LoadAndUse(chain(1000)));
  EXPECT_TRUE(IsPastLimit(LoadAndUse(chain(1002)), "max_import_depth"));

  LoadOptions endless;
  endless.read_file = [](std::string_view name) {
    return Cat("import '", std::stoi(std::string(name)) + 1, "';");
  };
  EXPECT_TRUE(IsPastLimit(LoadSchemaFromMemory({{"0", "import '1';"}}, endless),
                          "max_import_depth"));
}

CONFINED_TEST(HostileSchema, HasDiamondsOfPublicImports) {
  EXPECT_OK(LoadAndUse(Files(900, [](size_t i) {
    if (i <= 2) return Cat("message M", i, " {}");
    return Cat("import public '", i - 1, "'; import public '", i - 2,
               "'; message M", i, " { optional M1 m = 1; }");
  })));
}

// Many files see many others through one that imports them all publicly.
CONFINED_TEST(HostileSchema, HasVeryManyImports) {
  const auto star = [](size_t hub) {
    return Files(2 * hub, [hub](size_t i) {
      if (i < hub) return Cat("message M", i, " {}");
      if (i > hub) {
        return Cat("import '", hub, "'; message M", i,
                   " { optional M1 m = 1; }");
      }
      return Series(hub - 1,
                    [](size_t j) { return Cat("import public '", j, "';"); });
    });
  };
  EXPECT_OK(LoadAndUse(star(kManyNames / 4)));
}

}  // namespace
}  // namespace dynpb::test
