#include <string>
#include <string_view>

#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

using InputTest = ShellTest;

std::string Widen(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST_F(InputTest, HexMayBeSpelledInAnyCommonWay) {
  for (const char* hex :
       {"08ac02120141", "08AC02120141\r\n", "08 ac\t02\n12 01 41",
        "08ac0\n2120141", "0x08AC02120141", "0x8, 0XAC, 0x2,\n0x12, 0x1\n0x41",
        R"(\x08\xac\x02\x12\x01\x41)", "08:ac:02:12:01:41", "08-AC-02-12-01-41",
        "0x080xac0x02 1201 41",
        "\xEF\xBB\xBF"
        "08ac02120141"}) {
    Write("in", hex);
    EXPECT_EQ(Run("convert --from hex in").out,
              "{\"id\":\"300\",\"note\":\"A\"}\n")
        << hex;
  }
  ExpectFailures(1, {
                        {"echo '08 96 0' | convert --from hex",
                         "an odd number of hex digits"},
                        {"echo '8 96 01' | convert --from hex",
                         "<stdin>:1:2: an odd number"},
                        {"printf '08\\n9g' | convert --from hex",
                         "<stdin>:2:2: \"g\" is not hex"},
                        {R"(printf '%s' '08\010' | convert --from hex)",
                         "after the backslash"},
                    });
}

TEST_F(InputTest, Base64MayBeInEitherAlphabetWrappedOrUnpadded) {
  for (const char* base64 :
       {"CP//+wEQAg==", "CP__-wEQAg", "CP//\r\n+wEQ\r\nAg==\r\n",
        " CP_\n_-wEQAg=", "CP//+wE=EAI="}) {
    Write("in", base64);
    EXPECT_EQ(Run("dynpb inspect --from base64 in").out, "1: 4128767\n2: 2\n")
        << base64;
  }
  ExpectFailures(1, {
                        {"echo CJYBC | convert --from base64", "cut short"},
                        {"echo 'CJ*B' | convert --from base64",
                         "<stdin>:1:3: \"*\" is not base64"},
                    });
}

TEST_F(InputTest, TextGivesTheSameResultHoweverItIsSaved) {
  const struct {
    const char* command;
    std::string utf8;
    std::u16string utf16;
  } cases[] = {
      {"convert --from json", "{\r\n\"note\": \"é😀\"}\r\n",
       u"{\r\n\"note\": \"é😀\"}\r\n"},
      {"convert --from-stream lines", "{\"note\": \"é😀\"}\r\n",
       u"{\"note\": \"é😀\"}\r\n"},
      {"convert --from txtpb", "# a\r\nnote: 'é😀'\r\n",
       u"# a\r\nnote: 'é😀'\r\n"},
      {"dynpb assemble", "2:\r\n{\"é😀\"}", u"2:\r\n{\"é😀\"}"},
      {"convert --from hex", "1206c3a9f09f9880\r\n", u"1206c3a9f09f9880\r\n"},
  };
  for (const auto& c : cases) {
    for (const std::string& file :
         {c.utf8, "\xEF\xBB\xBF" + c.utf8, Widen(u"\uFEFF" + c.utf16, false),
          Widen(u"\uFEFF" + c.utf16, true), Widen(c.utf16, false)}) {
      Write("in", file);
      const Outcome outcome = Run(std::string(c.command) + " --to hex < in");
      EXPECT_EQ(outcome.out + outcome.err, "1206c3a9f09f9880\n") << c.command;
    }
  }
}

TEST_F(InputTest, CharactersAndDigitsMayStraddleThePiecesOfALongInput) {
  for (std::u16string json : {u"\uFEFF{\"note\":\"", u"\uFEFF{\"note\": \""}) {
    for (int i = 0; i < 100'000; ++i) json += u"😀";
    Write("in.json", Widen(json + u"\"}", /*big_endian=*/false));
    ExpectSuccesses({{R"(
      convert in.json -o plain && wc -c < plain
      for armor in hex base64; do
        convert plain --to $armor | fold -w 75 | convert --from $armor --to binpb | cmp - plain
      done)",
                      "400004\n"}});
  }
}

TEST_F(InputTest, ALegacyCodePageIsNamed) {
  Write("a.json", "{\n\"note\": \"caf\xe9\"}");
  Write("a.txtpb", "note: \"caf\xe9\"");
  Write("odd.json", std::string("\xff\xfe{\0}", 5));
  ExpectFailures(1, {
                        {"convert a.json", "byte 0xe9 on line 2 is not UTF-8"},
                        {"convert a.txtpb", "legacy code page"},
                        {"convert odd.json", "starts as UTF-16"},
                    });
  ExpectSuccesses({{R"(printf '"\351"' | dynpb assemble --to hex)", "e9\n",
                    "legacy code page"}});
}

TEST_F(InputTest, AFailureNamesItsLikelyCause) {
  ASSERT_EQ(Run("cp schemas/shop/order.binpb a").status, 0);
  ExpectFailures(
      1, {
             {"gzip < a | convert --from json", "--from binpb"},
             {"convert a --to-stream grpc > g; cat g g | head -c -1 | convert",
              "--from-stream grpc reads the first 1"},
             {"wire '{1: 150}' | convert", "--from-stream delimited"},
             {"convert a --to-stream delimited | convert --from-stream grpc",
              "--from-stream delimited"},
             {"convert a --from-stream grpc", "leave out --from-stream"},
             {"convert a --to base64 | convert", "--from base64"},
             {"convert a --to base64 | convert --from hex", "--from base64"},
             {"convert a --to hex | convert", "--from hex"},
             {"convert a --to hex | convert --from base64", "--from hex"},
             {"convert a | convert", "--from json"},
             {"convert a | convert --from txtpb", "--from json"},
             {"(convert a --to base64; convert a --to base64) | convert",
              "--from base64 --from-stream lines"},
             {"convert a --to txtpb | convert", "--from txtpb"},
             {"convert a --from json", "--from binpb"},
         });
}

TEST_F(InputTest, ASuccessThatIsLikelyAMistakeGetsAWarning) {
  ExpectSuccesses({
      {"printf 088001 | convert > /dev/null", "", "--from hex"},
      {"wire '`0000000002` 1: 7' | convert --from-stream delimited | wc -l",
       "5\n", "--from-stream grpc"},
      {"wire '20: 1' | convert", "{}\n",
       "all fields are unknown to shop.Order"},
      {"wire '1: 1  20: 1' | convert", "{\"id\":\"1\"}\n"},
      // A newer schema's fields don't put the flags in doubt.
      {"wire '`0000000005` 1: 1  20: 1' | convert --from-stream grpc",
       "{\"id\":\"1\"}\n"},
      {"printf '0801a00101\\n0802' | convert --from hex --from-stream lines | "
       "wc -l",
       "2\n"},
  });
}

}  // namespace
}  // namespace dynpb::test
