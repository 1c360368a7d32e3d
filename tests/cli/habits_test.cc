#include <string>

#include "dynpb/version.h"
#include "tests/cli/shell.h"
#include "tests/support/literals.h"

namespace dynpb::test {
namespace {

using HabitsTest = ShellTest;

TEST_F(HabitsTest, TellsItsVersion) {
  ExpectSuccesses({{"dynpb --version", "dynpb " DYNPB_VERSION_STRING "\n"}});
}

TEST_F(HabitsTest, HelpIsAlsoASubcommand) {
  EXPECT_EQ(Run("dynpb help inspect").out, Run("dynpb inspect --help").out);
}

TEST_F(HabitsTest, TheLastOfARepeatedFlagWins) {
  ExpectSuccesses({{"wire '1: 7' | convert --to hex -t Customer --to json",
                    "{\"id\":\"7\"}\n"}});
}

TEST_F(HabitsTest, BadUsageExitsWithTwo) {
  ExpectFailures(
      2, {
             {"dynpb", "Turn Protoscope into bytes"},
             {"dynpb inspcet",
              "unknown subcommand \"inspcet\"; did you mean \"inspect\"?"},
             {"convert --form=json",
              "unknown flag \"--form\"; did you mean \"--from\"?"},
             {"dynpb convert", "--schema is required"},
             {"dynpb compile a.proto", "--output is required"},
             {"dynpb inspect -t Order", "without --schema"},
             {"dynpb inspect a b", "extra argument \"b\""},
             {"dynpb inspect --from json", "is not one of binpb, hex, base64"},
             {"convert --to yaml",
              "is not one of binpb, json, txtpb, hex, base64"},
             {"convert --max-depth -1", "is not a number from 0 to"},
             {"convert --max-frame-bytes 4MB", "is not a size"},
             {"convert --max-frame-bytes 99999999999GiB", "is not a size"},
             {"convert --to binpb --to-stream lines", "cannot be lines"},
             {"convert --indent 2 --to-stream lines", "--indent"},
             {"convert a.json b.jsonl", "cannot mix"},
             {"dynpb assemble -o a.json", "--to"},
         });
}

TEST_F(HabitsTest, ColorIsOnlyForATerminalThatWantsIt) {
  for (const auto& [script, terminal] :
       {std::pair{"dynpb inspect schemas/shop/order.binpb", Terminal::kOut},
        std::pair{"dynpb inspect absent", Terminal::kErr}}) {
    const auto is_colored = [&, script = script](const char* setting,
                                                 Terminal where) {
      const Outcome outcome = Run(std::string(setting) + script, where);
      return Contains(outcome.out + outcome.err, "\x1b[");
    };
    EXPECT_TRUE(is_colored("", terminal));
    EXPECT_TRUE(is_colored("NO_COLOR= ", terminal));
    EXPECT_FALSE(is_colored("NO_COLOR=1 ", terminal));
    EXPECT_FALSE(is_colored("TERM=dumb ", terminal));
    EXPECT_FALSE(is_colored("", Terminal::kNone));
  }
}

TEST_F(HabitsTest, ProgressIsShownOnATerminalAndThenErased) {
  Write("long", Wire("2: {\"" + std::string(10 << 20, 'x') + "\"}"));
  const std::string shown =
      Run("convert long -o /dev/null", Terminal::kErr).err;
  ASSERT_TRUE(Contains(shown, "\rdynpb: read "));
  EXPECT_TRUE(Contains(shown, "%)"));
  EXPECT_EQ(shown.substr(shown.size() - 3), "  \r");
  EXPECT_EQ(Run("convert long -o /dev/null").err, "");
}

TEST_F(HabitsTest, ControlCharactersNeverReachATerminalRaw) {
  // Escape, bell, delete, the one-character CSI, and a right-to-left override.
  const std::string text =
      "\x1b]0;owned\a\x7f\xc2\x9b"
      "2J\xe2\x80\xae";
  Write("a", Wire("2: {\"" + text + "\"}"));
  Write("bad.json", "{\"\\u001b\xc2\x9b\": 1}");
  Write("name", text);
  Write("end", Wire("`800000002d` \"grpc-status:2\" `0a` \"grpc-message:" +
                    text + "\""));
  for (const char* script :
       {"convert a", "convert a --to-stream lines",
        "convert a --to txtpb --unescaped-utf8", "dynpb inspect a",
        "inspect a --explain", "convert bad.json --to json 2>&1",
        "compare a /dev/null", "convert end 2>&1",
        "convert \"$(cat name)\" 2>&1", "dynpb assemble --to hex name 2>&1"}) {
    const std::string shown =
        Run(std::string("export NO_COLOR=1; ") + script, Terminal::kOut).out;
    EXPECT_NE(shown, "");
    for (const char* control :
         {"\x1b", "\a", "\x7f", "\xc2\x9b", "\xe2\x80\xae"}) {
      EXPECT_FALSE(Contains(shown, control)) << script;
    }
  }
  Write("shown.json", Run("convert a", Terminal::kOut).out);
  ExpectSuccesses({{"convert shown.json | cmp - a", ""}});
}

TEST_F(HabitsTest, BinaryOutputToATerminalIsRefusedWithAHint) {
  for (const char* script :
       {"convert --to binpb", "convert --to json --to-stream grpc",
        "dynpb assemble", "dynpb assemble -o /dev/stdout",
        "dynpb compile -o - schemas/shop/order.proto"}) {
    const Outcome outcome = Run(script, Terminal::kOut);
    EXPECT_EQ(outcome.status, 2) << script;
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(Contains(outcome.err, "terminal\n  hint: "));
  }
  EXPECT_EQ(Run("echo 1 | dynpb assemble --to hex", Terminal::kOut).out,
            "01\n");
}

TEST_F(HabitsTest, AClosedPipeEndsQuietly) {
  ExpectSuccesses({{R"(
    exec 3>&1
    yes '{}' 2> /dev/null |
      (convert --from-stream lines --to json; echo $? >&3) | head -n 1 > /dev/null)",
                    "0\n"}});
}

TEST_F(HabitsTest, AFullDiskIsAnError) {
  ExpectFailures(
      1, {
             {"convert > /dev/full",
              "cannot write standard output: No space left"},
             {"convert -o /dev/full", "cannot write /dev/full: No space left"},
             {"wire '1: 1' | dynpb inspect > /dev/full", "No space left"},
             {"dynpb --help > /dev/full", "No space left"},
             {"convert -o absent/a", "cannot write absent/a: No such file"},
             {"convert -o schemas", "Is a directory"},
         });
}

TEST_F(HabitsTest, AFailureLeavesTheOutputFileAsItWas) {
  for (const char* failure :
       {"echo '{' | convert --from json -o old",
        "printf '{}\\n{' | convert --from-stream lines --to-stream grpc -o old",
        "dynpb compile -o old absent.proto",
        "(ulimit -f 1; echo long-form:9999 1 | dynpb assemble -o old)",
        // The pipe stays open until the command has made its file and is
        // killed.
        R"(mkfifo ../in; dynpb assemble -o old < ../in & exec 3> ../in
           until ls -A | grep -q dynpb; do sleep 0.01; done; kill $!; wait $!)"}) {
    Write("old", "as it was\n");
    EXPECT_NE(Run(failure).status, 0) << failure;
    EXPECT_EQ(Run("cat old; ls -A").out, "as it was\nold\nschemas\n")
        << failure;
  }
}

TEST_F(HabitsTest, ReplacesARegularFileAndWritesThroughAnyOther) {
  ExpectSuccesses({
      {"umask 027; convert -o new; stat -c %a new", "640\n"},
      {"echo old > a; chmod 604 a; convert -o a; cat a; stat -c %a a",
       "{}\n604\n"},
      {"wire '1: 7' > same; convert same -o same; cat same",
       "{\"id\":\"7\"}\n"},
      {"mkdir d; ln -s target d/link; convert -o d/link; test -L d/link && cat "
       "d/target",
       "{}\n"},
      {"mkfifo pipe; convert -o pipe & cat pipe; test -p pipe", "{}\n"},
      {"convert -o /dev/null; test -c /dev/null", ""},
      {"echo first > log; convert -o /dev/stdout >> log; cat log",
       "first\n{}\n"},
  });
}

}  // namespace
}  // namespace dynpb::test
