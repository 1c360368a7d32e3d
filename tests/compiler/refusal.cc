#include "tests/compiler/refusal.h"

#include <cstddef>
#include <string>

#include "absl/strings/str_replace.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "src/descriptor/source_position.h"
#include "tests/compiler/workspace.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

void ExpectRefusal(std::string_view head, const Refusal& refusal) {
  std::string source = absl::StrReplaceAll(
      Cat(head, refusal.source), {{"; ", ";\n"}, {"{ ", "{\n"}, {"} ", "}\n"}});
  SCOPED_TRACE(source);
  const size_t mark = source.find('@');
  ASSERT_NE(mark, std::string::npos);
  source.erase(mark, 1);
  const auto [line, column] = internal::Locate(source, mark);

  const Workspace folder(
      {{"a.proto", source}, {"b.proto", std::string(refusal.imported)}});
  LoadOptions options;
  options.import_paths = {folder.Path()};
  const absl::Status status = LoadSchema({"a.proto"}, options).status();
  const std::string message(status.message());
  const std::string first = message.substr(0, message.find('\n'));
  EXPECT_EQ(first.substr(0, first.find(' ')),
            Cat("a.proto:", line, ":", column, ":"))
      << first;
  EXPECT_NE(first.find(refusal.error), std::string::npos) << first;

  if (!Workspace::HasTools()) return;
  EXPECT_FALSE(folder.Protoc("a.proto").set.has_value()) << "protoc accepts it";
}

}  // namespace

void ExpectRefusals(std::string_view head,
                    std::initializer_list<Refusal> cases) {
  for (const Refusal& refusal : cases) ExpectRefusal(head, refusal);
}

}  // namespace dynpb::test
