// Where files come from, and what errors say.

#include <sys/stat.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "tests/compiler/descriptors.h"
#include "tests/compiler/workspace.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;
constexpr auto kNotFound = absl::StatusCode::kNotFound;

LoadOptions Searching(std::vector<std::string> folders) {
  LoadOptions options;
  options.import_paths = std::move(folders);
  return options;
}

std::string NamesIn(
    const absl::StatusOr<std::shared_ptr<const DescriptorPool>>& pool) {
  if (!pool.ok()) return pool.status().ToString();
  std::string names;
  for (const FileDescriptor* file : (*pool)->files()) {
    internal::Append(&names, names.empty() ? "" : " ", file->name());
  }
  return names;
}

std::string ErrorsOf(const std::vector<SchemaFile>& files) {
  return std::string(LoadSchemaFromMemory(files).status().message());
}

TEST(Loader, AFileIsNamedByItsImportPathOrItsPathOnDisk) {
  const Workspace folder(
      {{"root/x/a.proto", "import 'x/b.proto';"}, {"root/x/b.proto", ""}});
  std::filesystem::create_directory_symlink("root", folder.Path("link"));
  const LoadOptions options =
      Searching({folder.Path("none"), folder.Path("root/")});
  for (const std::string& name :
       {std::string("x/a.proto"), folder.Path("root/x/a.proto"),
        folder.Path("./root/x/../x/a.proto"), folder.Path("link/x/a.proto")}) {
    EXPECT_EQ(NamesIn(LoadSchema({name, "x/a.proto"}, options)),
              "x/b.proto x/a.proto");
  }
}

TEST(Loader, WithoutImportPathsAFileElsewhereFindsItsNeighbours) {
  const Workspace folder({{"a.proto", "import 'b.proto';"}, {"b.proto", ""}});
  EXPECT_EQ(NamesIn(LoadSchema({folder.Path("a.proto")})), "b.proto a.proto");
  EXPECT_TRUE(IsError(
      LoadSchema({folder.Path("a.proto")}, Searching({folder.Path("none")})),
      kNotFound, "b.proto"));
}

TEST(Loader, WithoutImportPathsANamedFileLoadsFromAnyFolder) {
  const Workspace folder({{"new/protos/a.proto", "import 'b.proto';"},
                          {"new/protos/b.proto", "message B {}"},
                          {"new/x.proto", "package next;"},
                          {"new/y.proto", "package next;"},
                          {"old/x.proto", "package old; import 'y.proto';"},
                          {"old/y.proto", "package old;"}});
  const absl::Cleanup go_back = [before = std::filesystem::current_path()] {
    std::filesystem::current_path(before);
  };
  std::filesystem::current_path(folder.Path("new"));
  EXPECT_EQ(NamesIn(LoadSchema({"protos/a.proto"})),
            "protos/b.proto protos/a.proto");
  EXPECT_EQ(NamesIn(LoadSchema({"protos/a.proto", "protos/b.proto"})),
            "protos/b.proto protos/a.proto");
  const auto old = ValueOf(LoadSchema({"../old/x.proto"}));
  EXPECT_EQ(old->FindFile("x.proto")->package(), "old");
  EXPECT_EQ(old->FindFile("y.proto")->package(), "old");
  EXPECT_EQ(ValueOf(LoadSchema({"x.proto", "../old/x.proto"}))->files().size(),
            3);

  // The current folder still comes first.
  folder.Write("new/b.proto", "");
  EXPECT_EQ(NamesIn(LoadSchema({"protos/a.proto"})), "b.proto protos/a.proto");
}

TEST(Loader, ABareDescriptorMayBeGivenOrComeFromTheCallback) {
  const std::string a =
      Descriptor("name: 'a.proto' dependency: ['b.proto', 'c']");
  const std::string nameless = Descriptor("message_type { name: 'B' }");
  std::string set;
  ASSERT_OK(SerializeDescriptorSet(
      ValueOf(LoadSchemaFromMemory({{"c", "import 'd';"}, {"d", ""}}))->files(),
      &set));
  LoadOptions options;
  options.read_file = [&](std::string_view name) {
    return name == "a.proto" ? a : name == "b.proto" ? nameless : set;
  };
  EXPECT_EQ(NamesIn(LoadSchemaFromMemory({{"label", a}}, options)),
            "b.proto d c a.proto");
  EXPECT_EQ(NamesIn(LoadSchema({"a.proto"}, options)), "b.proto d c a.proto");
  EXPECT_EQ(NamesIn(LoadSchemaFromMemory({{"label", nameless}})), "label");
}

TEST(Loader, AFileThatAnEarlierImportPathHidesIsRefused) {
  const Workspace folder({{"one/a.proto", ""}, {"two/a.proto", ""}});
  EXPECT_TRUE(
      IsInvalid(LoadSchema({folder.Path("two/a.proto")},
                           Searching({folder.Path("one"), folder.Path("two")})),
                "hidden by"));
}

TEST(Loader, LooksInGivenFilesThenCallbackThenFoldersThenBuiltins) {
  const std::string name = "google/protobuf/empty.proto";
  const Workspace folder({{name, "package disk;"}});
  std::vector<SchemaFile> files = {{"a.proto", Cat("import '", name, "';")}};
  LoadOptions options;
  const auto package = [&] {
    return std::string(ValueOf(LoadSchemaFromMemory(files, options))
                           ->FindFile(name)
                           ->package());
  };
  EXPECT_EQ(package(), "google.protobuf");
  options.import_paths = {folder.Path()};
  options.read_file = [](std::string_view) { return absl::NotFoundError(""); };
  EXPECT_EQ(package(), "disk");
  options.read_file = [](std::string_view) { return "package callback;"; };
  EXPECT_EQ(package(), "callback");
  files.push_back({name, "package given;"});
  EXPECT_EQ(package(), "given");
}

TEST(Loader, ACallbacksErrorEndsTheLoadWithItsCode) {
  for (const auto code :
       {absl::StatusCode::kUnavailable, absl::StatusCode::kInvalidArgument}) {
    int calls = 0;
    LoadOptions options;
    options.read_file = [&](std::string_view) {
      ++calls;
      return absl::Status(code, "no registry");
    };
    EXPECT_TRUE(IsError(
        LoadSchemaFromMemory({{"a.proto", "import 'b'; import 'c';"}}, options),
        code, "a.proto:1:8: cannot read \"b\": no registry"));
    EXPECT_TRUE(IsError(LoadSchema({"a.proto", "b.proto"}, options), code,
                        "no registry"));
    EXPECT_EQ(calls, 2);
  }
}

TEST(Loader, AnImportCannotLeaveTheImportPaths) {
  const Workspace folder({{"outside.proto", ""}, {"root/x/inside.proto", ""}});
  LoadOptions options = Searching({folder.Path("root")});
  options.read_file = [](std::string_view name) {
    ADD_FAILURE() << "asked for " << name;
    return absl::NotFoundError("");
  };
  for (const std::string& name : std::vector<std::string>{
           "../outside.proto", "x/../../outside.proto",
           folder.Path("outside.proto"), R"(..\\outside.proto)",
           R"(x/inside.proto\0)", "x//inside.proto", ""}) {
    EXPECT_TRUE(
        IsInvalid(LoadSchemaFromMemory(
                      {{"a.proto", Cat("import '", name, "';")}}, options),
                  "no import path"));
  }
}

TEST(Loader, AMissingImportListsWhereItWasLookedFor) {
  const Workspace folder;
  folder.Write("folder.proto/a", "");
  ASSERT_EQ(mkfifo(folder.Path("pipe.proto").c_str(), 0600), 0);
  for (const char* name : {"absent.proto", "folder.proto", "pipe.proto"}) {
    EXPECT_TRUE(
        IsError(LoadSchemaFromMemory({{"a.proto", Cat("import '", name, "';")}},
                                     Searching({"one", folder.Path()})),
                kNotFound, Cat("looked in \"one\", \"", folder.Path(), "\"")));
  }
  EXPECT_TRUE(IsError(LoadSchema({"absent.proto"}), kNotFound, "absent.proto"));
  EXPECT_FALSE(LoadSchema({folder.Path()}).ok());
}

TEST(Loader, ErrorsShowLongPathsWhole) {
  const std::string folder = Cat(std::string(150, 'f'), "/protos");
  const std::string name = Cat(std::string(150, 'n'), "/absent.proto");
  EXPECT_TRUE(IsError(LoadSchema({name}, Searching({folder})), kNotFound,
                      Cat(name, "\"; looked in \"", folder, "\"")));
}

TEST(Loader, ASetIsKnownByItsContentsWhateverItsName) {
  const Schema schema("message M {}");
  std::string set;
  ASSERT_OK(SerializeDescriptorSet(schema.pool().files(), &set));
  const Workspace folder({{"set.proto", set},
                          {"text", "\nmessage M {}"},
                          {"none.binpb", ""},
                          {"cut", set.substr(0, set.size() - 1)}});
  const LoadOptions options = Searching({folder.Path()});
  EXPECT_EQ(NamesIn(LoadSchema({"set.proto"}, options)), "test.proto");
  EXPECT_EQ(NamesIn(LoadSchema({"text"}, options)), "text");
  EXPECT_EQ(NamesIn(LoadSchema({"none.binpb"}, options)), "");
  EXPECT_TRUE(IsInvalid(LoadSchema({"cut"}, options),
                        "cut: not a valid descriptor set"));
}

TEST(Loader, ReadsUtf16) {
  std::string source = "\xFF\xFE";
  for (const char c : std::string_view("message M {}\r\n")) source += {c, '\0'};
  for (const char* name : {"a.proto", "a"}) {
    EXPECT_NE(ValueOf(LoadSchemaFromMemory({{name, source}}))->FindMessage("M"),
              nullptr);
  }
  EXPECT_TRUE(
      IsInvalid(LoadSchemaFromMemory({{"a.proto", source + "x"}}), "UTF-16"));
}

TEST(Loader, ACarriageReturnEndsALineOnlyInAFileWithoutNewlines) {
  EXPECT_EQ(
      Schema("// Note.\rmessage M {}\r").pool().files()[0]->messages().size(),
      1U);
  EXPECT_EQ(
      Schema("// Note.\rmessage M {}\n").pool().files()[0]->messages().size(),
      0U);
}

TEST(Loader, AFileHasOneNameAndOneContent) {
  EXPECT_TRUE(
      IsInvalid(LoadSchemaFromMemory({{"", ";"}}), "no name for a file"));
  EXPECT_EQ(NamesIn(LoadSchemaFromMemory({{"a", ";"}, {"a", ";"}})), "a");
  EXPECT_TRUE(
      IsInvalid(LoadSchemaFromMemory({{"a", ";"}, {"a", ""}}), "given twice"));
}

TEST(Loader, KeepsToItsLimits) {
  const Workspace folder(
      {{"a.proto", "import 'b.proto';"}, {"b.proto", Repeat(";", 21)}});
  LoadOptions options = Searching({folder.Path()});
  options.limits.max_schema_file_bytes = 21;
  EXPECT_OK(LoadSchema({"a.proto"}, options));
  options.limits.max_schema_file_bytes = 20;
  EXPECT_TRUE(
      IsPastLimit(LoadSchema({"a.proto"}, options), "max_schema_file_bytes"));
  EXPECT_TRUE(
      IsPastLimit(LoadSchemaFromMemory({{"a", Repeat("\n", 21)}}, options),
                  "max_schema_file_bytes"));

  // The order in which files are named makes no difference to a chain.
  const SchemaFile a{"a", "import 'b';"}, b{"b", "import 'c';"}, c{"c", ""};
  for (const std::vector<SchemaFile>& files :
       {std::vector{a, b, c}, std::vector{c, b, a}}) {
    options.limits.max_import_depth = 3;
    EXPECT_OK(LoadSchemaFromMemory(files, options));
    options.limits.max_import_depth = 2;
    EXPECT_TRUE(
        IsPastLimit(LoadSchemaFromMemory(files, options), "max_import_depth"));
  }
}

TEST(Loader, ChargesForWhatShortDeclarationsRepeat) {
  const std::string name = Repeat("N", 5000);
  std::string types, fields, ranges = "1";
  for (int i = 2; i < 1000; ++i) {
    internal::Append(&types, "message M", i, " {}");
    internal::Append(&fields, "optional M f", i, " = ", i, ";");
    internal::Append(&ranges, ",", i);
  }
  LoadOptions options;
  options.limits.max_memory_bytes = 0;
  for (const std::string& source :
       {Cat("message ", name, " {", types, "}"),
        Cat("message ", name, " { message M {", fields, "} }"),
        Cat("message M { extensions ", ranges, " [(a) = '", name, "']; }")}) {
    EXPECT_TRUE(
        IsPastLimit(LoadSchemaFromMemory({{"a.proto", source}}, options),
                    "max_memory_bytes"));
  }
}

TEST(SchemaErrors, ShowTheLineWithACaretAndAHint) {
  EXPECT_EQ(
      ErrorsOf({{"order.proto",
                 "syntax = 'proto3';\r\nmessage Customer {\r\n"
                 "\t/* é */ Custmer c = 1;\r\n}"}}),
      "order.proto:3:10: unknown type \"Custmer\"; did you mean \"Customer\"?\n"
      "  \t/* é */ Custmer c = 1;\n"
      "  \t        ^");
}

TEST(SchemaErrors, AreGivenAsDataToo) {
  std::vector<std::string> told;
  LoadOptions options;
  options.on_diagnostic = [&told](const SchemaDiagnostic& each) {
    EXPECT_EQ(each.severity, SchemaDiagnostic::Severity::kError);
    told.push_back(
        Cat(each.file, "|", each.line, "|", each.column, "|", each.message));
  };
  EXPECT_FALSE(
      LoadSchemaFromMemory(
          {{"a.proto", "\nmessage A { optional Zebra z = 1; }"},
           {"b", Descriptor("name: 'b.proto' enum_type { name: 'E' }")}},
          options)
          .ok());
  EXPECT_EQ(told,
            (std::vector<std::string>{"a.proto|2|22|unknown type \"Zebra\"",
                                      "b.proto|0|0|E: an enum needs a value"}));
}

TEST(SchemaErrors, AccumulateInOrderAcrossStatementsAndFiles) {
  const std::string errors = ErrorsOf(
      {{"a", "import 'b'; message A { optional B b = 1; }"},
       {"b", "message B {\n optional = 1;\n optional B b = ;\n}\nenum {}"},
       {"c", "message C {\n reserved 0;\n optional C c = 0;\n}"},
       {"d", "option (x) = 1;"}});
  size_t position = 0;
  for (const char* place :
       {"b:2:11:", "b:3:17:", "b:5:6:", "c:2:11:", "c:3:17:", "d:1:8:"}) {
    position = errors.find(place, position);
    ASSERT_NE(position, std::string::npos) << place << " in\n" << errors;
  }
  EXPECT_EQ(errors.find("a:"), std::string::npos) << errors;
}

TEST(SchemaErrors, AreFewShortAndSafeForATerminal) {
  const std::string errors =
      ErrorsOf({{"\x1B.proto",
                 Repeat("/* \x1B[2J \xFF \xE2\x80\xAE */ message ;", 1000)}});
  EXPECT_NE(errors.find("stopped after 20 errors"), std::string::npos);
  EXPECT_LT(errors.size(), 10000U);
  EXPECT_EQ(errors.find_first_of("\x1B\xFF\xAE"), std::string::npos);
}

}  // namespace
}  // namespace dynpb::test
