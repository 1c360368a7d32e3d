// What a load may take: memory, stack, and nothing at all after an exception.

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_replace.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "tests/compiler/descriptors.h"
#include "tests/compiler/workspace.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/stack.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
constexpr size_t kBudget = size_t{1} << 20;

// `pattern`, `count` times, with a rising number for each "#".
std::string Numbered(const char* pattern, int count) {
  std::string text;
  for (int i = 20000; i < 20000 + count; ++i)
    text += absl::StrReplaceAll(pattern, {{"#", Cat(i)}});
  return text;
}

LoadOptions WithSmallBudget() {
  LoadOptions options;
  options.limits.max_memory_bytes = kBudget;
  options.limits.max_memory_per_input_byte = 0;
  options.repair_descriptors = true;
  // What a process sets up once is not part of any load.
  Must(LoadSchemaFromMemory({{"a", "option go_package = '';"}}).status());
  return options;
}

constexpr char kOption[] =
    "import 'google/protobuf/descriptor.proto'; "
    "message O { repeated O o = 1; optional O one = 2; } "
    "extend google.protobuf.FileOptions { repeated O r = 5000; optional O s = "
    "5001; }";

TEST(LoadLimits, EveryShapeKeepsToTheBudgetUntilItIsRefused) {
  const struct {
    std::string before;
    const char* repeated;
    const char* after;
    bool as_descriptor = false;
  } shapes[] = {
      {"", "message M#{}", ""},
      {"message M{", "optional M f#=#;", "}"},
      {"message M{", "map<bool,M> f#=#;", "}"},
      {"syntax='proto3';message M{", "optional M f#=#;", "}"},
      {"message M{reserved ", "#,", "1;}"},
      {"message M{reserved ", "'r#',", "'r';}"},
      {"message M{extensions 1 to max;} extend M{", "optional M f#=#;", "}"},
      {"enum E{", "V#=#;", "}"},
      {"message M{} service S{", "rpc R#(M)returns(M);", "}"},
      {kOption, "option(r)={};", ""},
      {Cat(kOption, "option(s)={"), "o{}", "};"},
      {"option go_package='", "\\n##########", "';"},
      {"4:{1:{\"M\"}", "3:{1:{\"M#\"}}", "}", true},
      {"4:{1:{\"M\"}", "10:{\"r#\"}", "}", true},
      {"4:{1:{\"M\"}}", "3:{\"missing#\"}", "", true},
  };
  const LoadOptions options = WithSmallBudget();
  for (const auto& shape : shapes) {
    absl::Status status;
    for (int count = 200; status.ok() && count < 100'000; count += count / 2) {
      const std::string text =
          Cat(shape.before, Numbered(shape.repeated, count), shape.after);
      const std::vector<SchemaFile> files = {
          {"a.proto", shape.as_descriptor ? Wire(text) : text}};
      const HeapUse use = MeasureHeap(
          [&] { status = LoadSchemaFromMemory(files, options).status(); });
      EXPECT_LT(use.peak_bytes, kBudget + kBudget / 4)
          << shape.repeated << " " << count;
      EXPECT_TRUE(status.ok() || count > 200) << shape.repeated;
    }
    EXPECT_TRUE(IsPastLimit(status, "max_memory_bytes")) << shape.repeated;
  }
}

TEST(LoadLimits, AFilePastTheBudgetIsNotRead) {
  const Workspace folder({{"a.proto", Repeat(" ", 4 * kBudget)}});
  const LoadOptions options = WithSmallBudget();
  const HeapUse use = MeasureHeap([&] {
    EXPECT_TRUE(IsPastLimit(LoadSchema({folder.Path("a.proto")}, options),
                            "max_memory_bytes"));
  });
  EXPECT_LT(use.peak_bytes, kBudget);
}

TEST(LoadLimits, TheDeepestSchemaFitsACoroutinesStack) {
  const Limits limits;
  std::vector<SchemaFile> files = {
      {"deep",
       Cat(kOption, "option (s) = {", Repeat("one{", 99), Repeat("}", 99), "};",
           Repeat("message M {", 31), Repeat("}", 31))}};
  for (int i = 1; i <= limits.max_import_depth; ++i) {
    files.push_back({Cat(i), i == limits.max_import_depth
                                 ? ""
                                 : Cat("import public '", i + 1, "';")});
  }
  LoadOptions options;
  options.repair_descriptors = true;
  const size_t stack = MeasureStack([&] {
    std::string set;
    ASSERT_OK(SerializeDescriptorSet(
        ValueOf(LoadSchemaFromMemory(files))->files(), &set));
    EXPECT_OK(LoadSchemaFromMemory(
        {{"set", set}, {"b", Wire("1: {\"b.proto\"} 3: {\"missing\"}")}},
        options));
  });
  RecordProperty("stack", static_cast<int>(stack));
  EXPECT_LT(stack, kMostStack);
}

TEST(LoadLimits, AnExceptionLeaksNothing) {
  const std::vector<SchemaFile> files = {
      {"a.proto",
       "import 'b'; message A { map<bool, B> m = 1 [deprecated = true]; }"}};
  const std::string b = Descriptor("name: 'b' message_type { name: 'B' }");
  LoadOptions options;
  options.read_file = [&b](std::string_view) { return b; };
  const auto load = [&] {
    Must(LoadSchemaFromMemory(files, options).status());
  };
  load();
  for (size_t i = 0, failed = 1; failed != 0; ++i) {
    EXPECT_EQ(MeasureHeap([&] {
                failed = FailAllocation(i, load) ? 1 : 0;
              }).kept_bytes,
              0)
        << i;
  }

  options.read_file = [](std::string_view) -> std::string {
    throw std::logic_error("read_file");
  };
  EXPECT_EQ(
      MeasureHeap([&] { EXPECT_THROW(load(), std::logic_error); }).kept_bytes,
      0);
  options.read_file = nullptr;
  options.on_diagnostic = [](const SchemaDiagnostic&) {
    throw std::logic_error("on_diagnostic");
  };
  EXPECT_EQ(
      MeasureHeap([&] { EXPECT_THROW(load(), std::logic_error); }).kept_bytes,
      0);
}

}  // namespace
}  // namespace dynpb::test
