// The examples of the manual and of --help work as they are written.

#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "src/base/absl_view.h"
#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

using ExamplesTest = ShellTest;

struct Example {
  std::string script;
  std::string output;
};

// In a `console` block, "$ " starts a command, which a backslash or a pipe at
// the end of a line continues. The other lines are what it prints.
std::vector<Example> ExamplesIn(const std::string& markdown) {
  std::vector<Example> examples;
  bool in_block = false;
  bool continues = false;
  for (absl::string_view line : absl::StrSplit(markdown, '\n')) {
    if (absl::StartsWith(line, "```")) {
      in_block = line == "```console";
    } else if (in_block) {
      const bool starts = absl::ConsumePrefix(&line, "$ ");
      if (starts || examples.empty()) examples.emplace_back();
      const bool is_script = starts || continues;
      internal::Append(
          is_script ? &examples.back().script : &examples.back().output, line,
          "\n");
      continues = is_script &&
                  (absl::EndsWith(line, "\\") || absl::EndsWith(line, "|"));
    }
  }
  return examples;
}

TEST_F(ExamplesTest, TheManualShowsWhatTheCommandPrints) {
  const std::vector<Example> examples =
      ExamplesIn(ReadFile(DYNPB_SOURCE_DIR "/docs/cli.md"));
  EXPECT_GE(examples.size(), 10);
  for (const Example& example : examples) {
    EXPECT_EQ(Run("exec 2>&1\n" + example.script).out, example.output)
        << example.script;
  }
}

TEST_F(ExamplesTest, TheManualHasEveryFlag) {
  const std::string manual = ReadFile(DYNPB_SOURCE_DIR "/docs/cli.md");
  const Outcome flags = Run(R"(
    for command in convert diff inspect assemble describe compile; do dynpb $command --help; done |
      grep -o -e '--[a-z][a-z0-9_-]*')");
  ASSERT_TRUE(Contains(flags.out, "--explain"));
  for (const absl::string_view flag : absl::StrSplit(flags.out, '\n')) {
    EXPECT_TRUE(absl::StrContains(manual, flag)) << flag;
  }
}

TEST_F(ExamplesTest, EachHelpHasExamplesThatRun) {
  ASSERT_EQ(Run(R"(set -e
    cp schemas/shop/order.* . && chmod u+w order.*
    echo shop/order.proto > files.txt
    convert order.binpb -o order.json
    convert order.binpb --to-stream grpc -o capture.bin
    dynpb compile -I schemas --include-imports -o shop.binpb @files.txt)")
                .status,
            0);
  for (const std::string command :
       {"", "convert", "diff", "inspect", "assemble", "describe", "compile"}) {
    const Outcome help = Run("dynpb " + command + " --help");
    ASSERT_EQ(help.status, 0);
    const std::vector<std::string> parts =
        absl::StrSplit(help.out, "Examples:\n");
    ASSERT_EQ(parts.size(), 2) << help.out;
    const Outcome outcome =
        Run("set -e\n" + parts[1].substr(0, parts[1].find("\n\n")));
    EXPECT_EQ(outcome.status, 0) << command;
    EXPECT_EQ(outcome.err, "");
  }
}

}  // namespace
}  // namespace dynpb::test
