// Descriptors that real servers send and protoc refuses.

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/compiler/descriptors.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using testing::HasSubstr;
using Pool = std::shared_ptr<const DescriptorPool>;

class RepairTest : public testing::Test {
 protected:
  RepairTest() {
    options_.repair_descriptors = true;
    options_.on_diagnostic = [this](const SchemaDiagnostic& each) {
      if (each.severity != SchemaDiagnostic::Severity::kWarning) return;
      internal::Append(&warnings_, each.file, ": ", each.message, "\n");
    };
  }

  absl::StatusOr<Pool> Load(const std::vector<std::string>& descriptors) {
    std::vector<SchemaFile> files;
    files.reserve(descriptors.size());
    for (const std::string& text : descriptors)
      files.push_back({"label", Descriptor(text)});
    warnings_.clear();
    return LoadSchemaFromMemory(files, options_);
  }

  // `cause` is in the error without the switch, and in a warning with it. The
  // result is a schema that needs no repair.
  Pool Repaired(const std::vector<std::string>& descriptors,
                std::string_view cause) {
    options_.repair_descriptors = false;
    EXPECT_THAT(Load(descriptors).status().ToString(),
                HasSubstr(std::string(cause)));
    EXPECT_EQ(warnings_, "");
    options_.repair_descriptors = true;
    Pool pool = ValueOf(Load(descriptors));
    EXPECT_THAT(warnings_, HasSubstr(std::string(cause)));
    std::string set;
    EXPECT_OK(SerializeDescriptorSet(pool->files(), &set));
    EXPECT_OK(LoadSchemaFromMemory({{"set", set}}));
    return pool;
  }

  LoadOptions options_;
  std::string warnings_;
};

std::string Crate(std::string_view type, std::string_view more = "") {
  return Cat(
      "name: 'farm.proto' package: 'farm' syntax: 'proto3' ", more,
      " message_type { name: 'Crate' field { name: 'a' number: 1 type_name: '",
      type, "' } }");
}

std::string Declaring(std::string_view path, std::string_view package,
                      std::string_view more = "") {
  return Cat("name: '", path, "' package: '", package,
             "' syntax: 'proto3' message_type { name: 'Amount' } ", more);
}

std::string_view TypeOfField(const Pool& pool) {
  return pool->FindMessage("farm.Crate")
      ->fields()[0]
      .message_type()
      ->full_name();
}

TEST_F(RepairTest, ImportsFollowFromTheTypesThatAreUsed) {
  for (const char* name : {"units.Amount", ".units.Amount"}) {
    EXPECT_EQ(
        TypeOfField(Repaired({Crate(name), Declaring("units.proto", "units")},
                             "does not import \"units.proto\"")),
        "units.Amount");
  }
  EXPECT_EQ(TypeOfField(Repaired({Crate("google.protobuf.Duration")},
                                 "google/protobuf/duration.proto")),
            "google.protobuf.Duration");
}

TEST_F(RepairTest, APackageMayHideTheStartOfAName) {
  EXPECT_EQ(TypeOfField(Repaired(
                {Crate("units.Amount", "dependency: ['u', 'v']"),
                 Declaring("u", "units"), "name: 'v' package: 'farm.units'"},
                "a nearer name hides")),
            "units.Amount");
}

TEST_F(RepairTest, WhatIsAmbiguousIsRefused) {
  EXPECT_TRUE(IsInvalid(Load({Crate("units.Amount"), Declaring("a", "units"),
                              Declaring("b", "farm.units")}),
                        "is ambiguous"));
  EXPECT_TRUE(
      IsInvalid(Load({Crate(".units.Amount"), Declaring("a", "units"),
                      Declaring("b", "units", "message_type { name: 'B' }")}),
                "is ambiguous"));
}

TEST_F(RepairTest, AFileMayBeRegisteredUnderAnotherPath) {
  const std::string amount = Declaring("units.proto", "units");
  const std::string crate =
      Crate(".units.Amount", "dependency: 'lib/units.proto'");
  EXPECT_EQ(TypeOfField(Repaired({crate, amount}, "there as \"units.proto\"")),
            "units.Amount");
  EXPECT_EQ(TypeOfField(Repaired({crate, Declaring("other.proto", "units")},
                                 "does not import \"other.proto\"")),
            "units.Amount");
  EXPECT_EQ(Repaired({crate, amount, Declaring("lib/units.proto", "units")},
                     "second copy")
                ->files()
                .size(),
            2);
  EXPECT_EQ(Repaired({Crate(".google.rpc.Status",
                            "dependency: 'google/rpc/status.proto'"),
                      "name: 'status.proto' package: 'google.rpc' message_type "
                      "{ name: 'Status' }"},
                     "imported as \"google/rpc/status.proto\"")
                ->FindMessage("google.rpc.Status")
                ->file()
                .name(),
            "status.proto");

  int calls = 0;
  options_.read_file = [&](std::string_view) {
    ++calls;
    return Descriptor(amount);
  };
  EXPECT_NE(Repaired({crate}, "has the path \"units.proto\"")
                ->FindFile("lib/units.proto"),
            nullptr);
  EXPECT_EQ(calls, 2);  // Once for each load.
}

TEST_F(RepairTest, AMissingImportIsDroppedOnlyIfNoTypeNeedsIt) {
  Repaired({Crate("Crate", "dependency: 'validate.proto'")},
           "imports \"validate.proto\", which is missing");
  EXPECT_TRUE(
      IsError(Load({Crate(".units.Amount", "dependency: 'units.proto'")}),
              absl::StatusCode::kNotFound, "cannot find \"units.proto\""));
}

TEST_F(RepairTest, AnImportOfNoPathIsMissingLikeAnyOther) {
  Repaired({Crate("Crate", "dependency: ''")},
           "imports \"\", which is missing");
}

TEST_F(RepairTest, SourceIsNeverRepaired) {
  EXPECT_TRUE(
      IsInvalid(LoadSchemaFromMemory(
                    {{"u", Descriptor(Declaring("u", "units"))},
                     {"a.proto", "message A { optional units.Amount a = 1; }"}},
                    options_),
                "does not import"));
}

TEST_F(RepairTest, WhatLoadsAnywayIsLeftAlone) {
  ASSERT_OK(Load({Crate("units.Amount", "dependency: 'p'"),
                  "name: 'p' dependency: 'u' public_dependency: 0",
                  Declaring("u", "units")}));
  EXPECT_EQ(warnings_, "");
}

TEST_F(RepairTest, MapEntriesOfProtobufJsMayShareTheNameOfAType) {
  const Pool pool = Repaired({R"(name: 'root.proto' syntax: 'proto3'
      message_type { name: 'Labels' field { name: 'n' number: 1 type: TYPE_INT32 } }
      message_type {
        name: 'Crate'
        field { name: 'labels' number: 1 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: 'Labels' }
        field { name: 'one' number: 2 type: TYPE_MESSAGE type_name: 'Labels' }
        nested_type {
          name: 'Labels' options { map_entry: true }
          field { name: 'key' number: 1 type: TYPE_STRING }
          field { name: 'value' number: 2 type: TYPE_MESSAGE type_name: 'Labels' }
        }
      })"},
                             "map entries");
  EXPECT_EQ(ToText(FromWire(*pool->FindMessage("Crate"),
                            R"(1: {1: {"k"} 2: {1: 5}} 2: {1: 6})")),
            R"(labels { key: "k" value { n: 5 } } one { n: 6 })");
}

TEST_F(RepairTest, Proto2TypesOfProtobufJsKeepTheirMeaning) {
  const Pool pool = Repaired({R"(name: 'p.proto' package: 'p' syntax: 'proto3'
      message_type {
        name: 'M'
        field { name: 'a' number: 1 type: TYPE_INT32 default_value: '5' options { packed: false } }
        field { name: 'e' number: 2 type: TYPE_ENUM type_name: 'E' }
        field { name: 'r' number: 3 label: LABEL_REPEATED type: TYPE_INT32 options { packed: false } }
        field { name: 'g' number: 4 type: TYPE_GROUP type_name: 'G' }
        field { name: '.p.last' number: 200 type: TYPE_INT32 }
        field { name: 'inner' number: 100 type: TYPE_INT32 extendee: '.p.M' }
        nested_type { name: 'G' }
        enum_type { name: 'E' value { name: 'ONE' number: 1 } }
        extension_range { start: 100 end: 200 }
        reserved_range { start: 9 end: 9 }
      }
      extension { name: 'last' number: 200 type: TYPE_INT32 extendee: '.p.M' })",
                              R"(name: 'q.proto' syntax: 'proto3'
         message_type { name: 'N' field { name: 'e' number: 1 type_name: 'p.M.E' } })"},
                             "extensions among its fields");
  const MessageDescriptor& type = *pool->FindMessage("p.M");
  const char* const wire = "1: 0 2: 1 3: 7 3: 8 4: !{} 100: 1 200: 2";
  const DynamicMessage message = FromWire(type, wire);
  EXPECT_EQ(ToText(message),
            "a: 0 e: ONE r: 7 r: 8 G { } [p.M.inner]: 1 [p.last]: 2");
  EXPECT_EQ(ToBytes(message), Wire(wire));
  EXPECT_EQ(ValueOf(DynamicMessage(type).Get<int32_t>("a")), 5);
}

TEST_F(RepairTest, TheBuiltInTypesReplaceThoseOfProtobufJs) {
  const Pool pool =
      Repaired({Crate("google.protobuf.Timestamp"),
                "name: 'google_protobuf.proto' package: 'google.protobuf' "
                "syntax: 'proto3' message_type { name: 'Timestamp' }"},
               "copy of the standard types");
  EXPECT_EQ(pool->FindMessage("google.protobuf.Timestamp")->fields().size(), 2);
}

TEST_F(RepairTest, AnOptionalFieldsOneofMayComeFirst) {
  const Pool pool = Repaired({R"(name: 'a' syntax: 'proto3' message_type {
      name: 'M' oneof_decl { name: '_a' } oneof_decl { name: 'o' }
      field { name: 'a' number: 1 type: TYPE_BOOL oneof_index: 0 proto3_optional: true }
      field { name: 'b' number: 2 type: TYPE_BOOL oneof_index: 1 } })"},
                             "the oneof of an optional field");
  EXPECT_TRUE(pool->FindMessage("M")->fields()[0].has_presence());
}

}  // namespace
}  // namespace dynpb::test
