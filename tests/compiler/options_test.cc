#include "dynpb/options.h"

#include <string>
#include <string_view>

#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

template <typename Descriptor>
std::string OptionsText(const Descriptor& descriptor) {
  return ToText(ValueOf(GetOptions(descriptor)));
}

TEST(Options, EachDescriptorHasThemWithoutDescriptorProto) {
  const Schema schema(R"(edition = "2023";
    option go_package = "p"; option features.utf8_validation = NONE;
    message M { option deprecated = true;
                oneof o { option features = {}; string s = 1 [debug_redact = true]; } }
    enum E { option allow_alias = true; A = 0; B = 0 [deprecated = true]; }
    service S { option deprecated = false;
                rpc R(M) returns (M) { option idempotency_level = IDEMPOTENT; } })");
  const FileDescriptor& file = schema["M"].file();
  EXPECT_EQ(schema.pool().files().size(), 1U);
  EXPECT_EQ(OptionsText(file),
            R"(go_package: "p" features { utf8_validation: NONE })");
  EXPECT_EQ(OptionsText(schema["M"]), "deprecated: true");
  EXPECT_EQ(OptionsText(schema["M"].oneofs()[0]), "features { }");
  EXPECT_EQ(OptionsText(schema["M"].fields()[0]), "debug_redact: true");
  EXPECT_EQ(OptionsText(file.enums()[0]), "allow_alias: true");
  EXPECT_EQ(OptionsText(file.enums()[0].values()[0]), "");
  EXPECT_EQ(OptionsText(file.enums()[0].values()[1]), "deprecated: true");
  EXPECT_EQ(OptionsText(file.services()[0]), "deprecated: false");
  EXPECT_EQ(OptionsText(file.services()[0].methods()[0]),
            "idempotency_level: IDEMPOTENT");
}

TEST(Options, CustomOnesAreExtensionsFromSourceAndFromASet) {
  const Schema schema(
      R"(syntax = "proto3"; import "google/api/annotations.proto";
    message M {}
    service S { rpc R(M) returns (M) { option (google.api.http).get = "/v1/*"; } })");
  std::string set;
  ASSERT_OK(SerializeDescriptorSet(schema.pool().files(), &set));
  const auto from_set = ValueOf(LoadSchemaFromMemory({{"set", set}}));
  for (const DescriptorPool* pool : {&schema.pool(), from_set.get()}) {
    const DynamicMessage options =
        ValueOf(GetOptions(*pool->FindService("S")->FindMethod("R")));
    const MessageView rule = ValueOf(
        options.Get<MessageView>(*pool->FindExtension("google.api.http")));
    EXPECT_EQ(ValueOf(rule.Get<std::string_view>("get")), "/v1/*");
  }
}

TEST(Options, OutliveTheirPoolWithoutKeepingItAliveThemselves) {
  auto pool = ValueOf(LoadSchemaFromMemory({{"a.proto", R"(
    import "google/protobuf/descriptor.proto";
    extend google.protobuf.FileOptions { optional M m = 5000; }
    message M { optional int32 i = 1; } option (m) = { i: 7 };)"}}));
  const std::weak_ptr<const DescriptorPool> watch = pool;
  {
    const DynamicMessage options =
        ValueOf(GetOptions(*pool->FindFile("a.proto")));
    pool.reset();
    EXPECT_EQ(ToText(options), "[m] { i: 7 }");
  }
  EXPECT_TRUE(watch.expired());
}

TEST(Options, OneThatCouldNotBeReadBackIsRefused) {
  EXPECT_TRUE(IsInvalid(LoadSchemaFromMemory({{"a.proto", R"(syntax = "proto3";
    import "google/protobuf/descriptor.proto";
    extend google.protobuf.FileOptions { string s = 5000; }
    option (s) = "\xff";)"}}),
                        "valid UTF-8"));
}

TEST(Options, ANewerDescriptorProtoBringsItsOwn) {
  const auto pool = ValueOf(LoadSchemaFromMemory(
      {{"google/protobuf/descriptor.proto",
        "package google.protobuf; message FileOptions { optional bool novel = "
        "77; }"},
       {"a.proto",
        "import 'google/protobuf/descriptor.proto'; option novel = true;"}}));
  EXPECT_EQ(OptionsText(*pool->FindFile("a.proto")), "novel: true");
}

TEST(Options, PathsAndLiteralsCountTogetherTowardsTheDepth) {
  LoadOptions options;
  options.limits.max_depth = 10;
  const auto load = [&](size_t steps, size_t braces) {
    return LoadSchemaFromMemory(
        {{"a.proto",
          Cat("import 'google/protobuf/descriptor.proto';"
              "message M { optional M m = 1; }"
              "extend google.protobuf.FileOptions { optional M m = 5000; }"
              "option (m)",
              Repeat(".m", steps), " = {", Repeat("m {", braces),
              Repeat("}", braces), "};")}},
        options);
  };
  EXPECT_OK(load(9, 0));
  EXPECT_OK(load(4, 5));
  EXPECT_TRUE(IsPastLimit(load(10, 0), "max_depth"));
  EXPECT_TRUE(IsPastLimit(load(4, 6), "max_depth"));
  EXPECT_TRUE(IsPastLimit(load(100000, 0), "max_depth"));
  EXPECT_TRUE(IsPastLimit(load(0, 100000), "max_depth"));
}

}  // namespace
}  // namespace dynpb::test
