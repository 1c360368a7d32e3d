#include "src/compiler/builtin_files.h"

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/load_schema.h"
#include "dynpb/text_format.h"
#include "gtest/gtest.h"
#include "tests/support/status.h"

namespace dynpb::internal {
namespace {

using test::Must;
using test::ValueOf;

constexpr char kSchemas[] = DYNPB_SOURCE_DIR "/schemas";

// The import paths of the files below `root`/google.
std::vector<std::string> FilesBelow(const std::filesystem::path& root) {
  std::vector<std::string> names;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(root / "google")) {
    if (entry.path().extension() != ".proto") continue;
    names.push_back(entry.path().lexically_relative(root));
  }
  return names;
}

TEST(BuiltinFilesTest, EachIsEmbeddedExactlyAndLoads) {
  const std::vector<std::string> names = FilesBelow(kSchemas);
  ASSERT_FALSE(names.empty());
  for (const std::string& name : names) {
    std::ostringstream source;
    source << std::ifstream(absl::StrCat(kSchemas, "/", name)).rdbuf();
    EXPECT_EQ(FindBuiltinFile(name), source.str()) << name;
  }
  EXPECT_OK(LoadSchema(names));
}

TEST(BuiltinFilesTest, OnlyAnExactImportPathIsFound) {
  for (const char* name : {"", "any.proto", "google/protobuf/any",
                           "/google/protobuf/any.proto", "shop/order.proto"}) {
    EXPECT_FALSE(FindBuiltinFile(name).has_value()) << name;
  }
}

class BuiltinFilesAgainstProtocTest : public testing::Test {
 protected:
  void SetUp() override {
    const char* references = std::getenv("DYNPB_REFERENCES");
    if (references == nullptr) GTEST_SKIP() << "DYNPB_REFERENCES is not set";
    references_ = references;
    originals_ = absl::StrCat("-I'", references, "/include' -I'", references,
                              "/googleapis' ");
    pool_ = ValueOf(LoadSchema(FilesBelow(kSchemas)));
  }

  // Returns the descriptor set that protoc writes.
  std::string Protoc(const std::string& arguments) const {
    const std::string command = absl::StrCat(
        "'", references_, "/bin/protoc' -o /dev/stdout ", arguments);
    std::FILE* pipe = popen(command.c_str(), "r");
    if (pipe == nullptr) test::Die("can't run protoc");
    std::string set;
    for (int c; (c = std::fgetc(pipe)) != EOF;) set += static_cast<char>(c);
    EXPECT_EQ(pclose(pipe), 0) << command;
    return set;
  }

  // A set as text, less the advice about old features, which is in our words.
  std::string Facts(const std::string& set) const {
    DynamicMessage message(
        *pool_->FindMessage("google.protobuf.FileDescriptorSet"));
    Must(message.ParseFromString(set));
    std::string text, facts;
    Must(PrintText(message, &text));
    for (const absl::string_view line : absl::StrSplit(text, '\n')) {
      if (absl::StrContains(line, " deprecation_warning: ")) continue;
      if (absl::StrContains(line, " removal_error: ")) continue;
      absl::StrAppend(&facts, line, "\n");
    }
    return facts;
  }

  std::string references_;
  std::string originals_;  // The flags with which protoc finds its own files.
  std::shared_ptr<const DescriptorPool> pool_;
};

TEST_F(BuiltinFilesAgainstProtocTest, EveryFileThatProtocShipsIsBuiltIn) {
  for (const std::string& name : FilesBelow(references_ + "/include")) {
    EXPECT_TRUE(FindBuiltinFile(name).has_value()) << name;
  }
}

TEST_F(BuiltinFilesAgainstProtocTest, SourcesAgreeInEveryOption) {
  const std::string ours = absl::StrCat("-I'", kSchemas, "' ");
  for (const std::string& name : FilesBelow(kSchemas)) {
    const std::string arguments = "--retain_options " + name;
    EXPECT_EQ(Facts(Protoc(ours + arguments)),
              Facts(Protoc(originals_ + arguments)));
  }
}

TEST_F(BuiltinFilesAgainstProtocTest, DescriptorsAreProtocs) {
  DescriptorSetOptions options;
  options.include_imports = false;
  for (const FileDescriptor* file : pool_->files()) {
    std::string set;
    ASSERT_OK(SerializeDescriptorSet({file}, &set, options));
    EXPECT_EQ(Facts(set),
              Facts(Protoc(originals_ + std::string(file->name()))));
  }
}

}  // namespace
}  // namespace dynpb::internal
