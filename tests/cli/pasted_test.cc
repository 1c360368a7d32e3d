// Bytes as tools and languages print them.

#include <string>
#include <string_view>

#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

class PastedTest : public ShellTest {
 protected:
  // `inspect` and `assemble` keep any bytes, valid or not.
  void ExpectBytes(std::string_view text, std::string_view hex) const {
    Write("in", text);
    const Outcome outcome =
        Run("dynpb inspect --from hex in | dynpb assemble --to hex");
    EXPECT_EQ(outcome.out, std::string(hex) + "\n") << text << outcome.err;
  }

  void ExpectRefused(std::string_view text, std::string_view cause) const {
    Write("in", text);
    const Outcome outcome = Run("dynpb inspect --from hex in");
    EXPECT_EQ(outcome.status, 1) << text;
    EXPECT_TRUE(Contains(outcome.err, cause));
  }
};

// The text column of the last row, "cafe", is hex too.
constexpr char kLong[] = "089601120f61206261726e20726f6f6663616665";

TEST_F(PastedTest, DumpsLoseTheirOffsetsAndText) {
  for (
      const char* dump : {
          // xxd, with -g 1 -u, and with -e.
          "00000000: 0896 0112 0f61 2062 6172 6e20 726f 6f66  .....a barn "
          "roof\n"
          "00000010: 6361 6665                                cafe\n",
          "00000000: 08 96 01 12 0F 61 20 62 61 72 6E 20 72 6F 6F 66  .....a "
          "barn roof\r\n"
          "00000010: 63 61 66 65                                      cafe\r\n",
          "00000000: 12019608 6220610f 206e7261 666f6f72  .....a barn roof\n"
          "00000010: 65666163                             cafe\n",
          // hexdump -C, and Go's hex.Dump.
          "00000000  08 96 01 12 0f 61 20 62  61 72 6e 20 72 6f 6f 66  |.....a "
          "barn roof|\n"
          "00000010  63 61 66 65                                       |cafe|\n"
          "00000014\n",
          // Wireshark, with and without text.
          "0000   08 96 01 12 0f 61 20 62 61 72 6e 20 72 6f 6f 66   .....a "
          "barn roof\n"
          "0010   63 61 66 65                                       cafe\n",
          "0000  08 96 01 12 0f 61 20 62  61 72 6e 20 72 6f 6f 66   ·····a b "
          "arn roof\n"
          "0010  63 61 66 65                                        cafe\n",
          "0040 08 96 01 12 0f 61 20 62 61 72 6e 20 72 6f 6f 66\n"
          "0050 63 61 66 65",
          // tcpdump -X.
          "12:00:01 IP a > b: length 20\n"
          "\t0x0000:  0896 0112 0f61 2062 6172 6e20 726f 6f66  "
          ".....a.barn.roof\n"
          "\t0x0010:  6361 6665                                cafe\n",
          // Netty.
          "         +-------------------------------------------------+\n"
          "         |  0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f |\n"
          "+--------+-------------------------------------------------+--------"
          "--------+\n"
          "|00000000| 08 96 01 12 0f 61 20 62 61 72 6e 20 72 6f 6f 66 |.....a "
          "barn roof|\n"
          "|00000010| 63 61 66 65                                     |cafe    "
          "        |\n"
          "+--------+-------------------------------------------------+--------"
          "--------+\n",
          // hexdump without flags prints little-endian words.
          "0000000 9608 1201 610f 6220 7261 206e 6f72 666f\n"
          "0000010 6163 6566\n0000014\n",
      }) {
    ExpectBytes(dump, kLong);
  }
  ExpectBytes("0000000 9608 0001\n0000003\n", "089601");
  ExpectBytes("0000   08 96   ..\r0002   01      .\r", "089601");
  ExpectBytes(
      "           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\r\n\r\n"
      "00000000   08 96 01        ...\r\n",
      "089601");
  ExpectBytes("0000   61 62  ab\n", "6162");
  Write("one.hex", "0000   03 08 96 01\n");
  ExpectSuccesses({
      {"convert one.hex --from-stream delimited", "{\"id\":\"150\"}\n"},
      // Equal rows are folded into "*".
      {R"sh(wire "2: {\"$(printf %099d 0)\"}" > a
          for flags in '-t x1' '-A x -t x1z' '-A d -v -t x1'; do
            od $flags a | convert --from hex --to binpb | cmp - a
          done)sh",
       ""},
  });
}

TEST_F(PastedTest, PlainHexInWordsIsNoDump) {
  ExpectBytes("0000 0000 0308 9601", "0000000003089601");
  ExpectBytes("00000000 03089601", "0000000003089601");
  ExpectBytes("0000000003 08 96 01", "0000000003089601");
  ExpectBytes("0896 01", "089601");
  ExpectBytes("10 12 18 20", "10121820");
}

TEST_F(PastedTest, ADamagedDumpIsRefused) {
  ExpectRefused("0000   08 96\n0010   01 02\n", "in:2:1: the offset 0010");
  ExpectRefused("0000   08 96\n0000   01 02\n", "second dump");
  ExpectRefused("0000   08 96\n01 02\n", "in:2:1: this line of the dump");
  ExpectRefused("0000   08 9g 01\n", "\"9g 01\" after the offset is not hex");
  ExpectRefused("0000000 113010 000001\n0000003\n", "octal");
  ExpectRefused("0000   08 96\n*\n", "ends in");
  ExpectRefused("00000000  08 96\n*\n7ffffffe\n", "max_memory_bytes");
}

TEST_F(PastedTest, EachLanguagesWayOfPrintingIsRead) {
  for (const char* text : {
           "8 96 1 12 2 61 62",
           "8:96:1:12:2:61:62\n",
           // Python.
           R"(b'\x08\x96\x01\x12\x02ab')",
           R"(bytearray(b"\x08\x96\x01\x12\x02ab"))",
           "(b'\\x08\\x96\\x01'\n b'\\x12\\x02ab')",
           R"(Record(topic='t', value=b'\x08\x96\x01\x12\x02ab', size=7))",
           "'08960112026162'",
           "[8, 150, 1, 18, 2, 97, 98]",
           // Node.
           "<Buffer 08 96 01 12 02 61 62>",
           "Uint8Array(7) [\n  8, 150, 1, 18,\n  2,  97, 98\n]\n",
           R"({"type":"Buffer","data":[8,150,1,18,2,97,98]})",
           "8,150,1,18,2,97,98",
           // Go.
           "2024/05/01 12:00:00 [INFO] got [8 150 1 18 2 97 98]",
           "[]byte{0x8, 0x96, 0x1, 0x12, 0x2, 0x61, 0x62}",
           R"("\b\x96\x01\x12\x02ab")",
           // Java.
           "[8, -106, 1, 18, 2, 97, 98]",
           "8, -106, 1, 18, 2, 97, 98",
           "new byte[7] {8, (byte) 0x96, 1, 18, 2, 97, 98};",
           R"(<ByteString@1b6d size=7 contents="\b\226\001\022\002ab">)",
           R"(\010\226\001\022\002ab)",
           // Rust's {:02x?}.
           "[08, 96, 01, 12, 02, 61, 62]",
       }) {
    ExpectBytes(text, "08960112026162");
  }
  ExpectBytes(R"(b'\n\x03\'"\\')", "0a0327225c");
  ExpectBytes(R"("\x12\x04\u0096é")", "1204c296c3a9");
  ExpectBytes(R"(\x12\x03"A")", "1203224122");
  ExpectBytes("b''", "");
  ExpectBytes("[]", "");
  ExpectSuccesses(
      {{"printf '[8 1]\\n<Buffer 08 02>\\n' | "
        "convert --from hex --from-stream lines",
        "{\"id\":\"1\"}\n{\"id\":\"2\"}\n"}});
}

TEST_F(PastedTest, WhatDoesNotShowAllItsBytesIsRefused) {
  ExpectRefused("<Buffer 08 96 ... 10 more bytes>", "cut short");
  ExpectRefused("Uint8Array(102) [ 8, 150, ... 100 more items ]", "cut short");
  ExpectRefused(R"(<ByteString@1b size=99 contents="\b\226...">)",
                "only the start of the 99 bytes");
  ExpectRefused("[B@1b6d3586", "Arrays.toString");
  ExpectRefused(R"(b'\x08\x96)", "not closed");
  ExpectRefused(R"(b'\x08\x9')", "stands for no byte");
  ExpectRefused("[8, 150", "not closed");
  ExpectRefused("[8, 256]", "\"256\" is not a byte");
  ExpectRefused("[8 1]\n[8 2]\n", "several lists");
  ExpectRefused(R"(key=b'\x01', value=b'\x08\x01')", "several string literals");
}

TEST_F(PastedTest, TheHintNamesTheForm) {
  ExpectFailures(1,
                 {
                     {"echo '0000   08 96 01' | convert",
                      "offset column; read it with "
                      "--from hex"},
                     {R"(printf '%s' "b'\x08\x96\x01'" | convert)", "Python"},
                     {"echo '<Buffer 08 96 01>' | convert", "Node"},
                 });
}

}  // namespace
}  // namespace dynpb::test
