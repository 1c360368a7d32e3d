#include <string>
#include <string_view>

#include "absl/strings/escaping.h"
#include "dynpb/protoscope.h"
#include "gtest/gtest.h"

namespace dynpb {
namespace {

// The bytes in hex, or the error.
std::string Assembled(std::string_view source) {
  const absl::StatusOr<std::string> bytes = AssembleProtoscope(source);
  return bytes.ok() ? absl::BytesToHexString(*bytes)
                    : std::string{bytes.status().message()};
}

struct Case {
  const char* source;
  const char* result;
};

TEST(AssembleTest, GivesTheBytesThatTheWireSpecificationStates) {
  constexpr Case kCases[] = {
      {"1:VARINT 150", "089601"},
      {"1: 150", "089601"},
      {"150", "9601"},
      {"true false", "0100"},
      {"-2", "feffffffffffffffff01"},
      {"0z -1z 1z -2z", "00010203"},
      {"0x7fffffffz -0x80000000z", "feffffff0fffffffff0f"},
      {"-500z", "e707"},
      {"5: 25.4", "296666666666663940"},
      {"6: 200i64", "31c800000000000000"},
      {"25.4i32 200i32", "3333cb41c8000000"},
      {R"(2:LEN 7 "testing")", "120774657374696e67"},
      {R"(2: {"testing"})", "120774657374696e67"},
      {"3: {1: 150}", "1a03089601"},
      {"6: {3 270 86942}", "3206038e029ea705"},
      {R"(4: {"hello"} 5: 1 5: 2 5: 3)", "220568656c6c6f280128022803"},
      {R"(8: !{1: 2 3: {"foo"}})", "4308021a03666f6f44"},
      {R"(8:SGROUP 1: 2 3: {"foo"} 8:EGROUP)", "4308021a03666f6f44"},
      {"`70726f746f6275660a`", "70726f746f6275660a"},
  };
  for (const Case& c : kCases)
    EXPECT_EQ(Assembled(c.source), c.result) << c.source;
}

TEST(AssembleTest, TakesEveryToken) {
  constexpr Case kCases[] = {
      {"", ""},
      {"# only a comment", ""},
      {"1#one\r\n\t2", "0102"},
      {R"("a""#}" "")", "61237d"},
      {R"("\n\"\\\x4a\x4B\0\12\1011\377")", "0a225c4a4b000a4131ff"},
      {"\"a\nb\"", "610a62"},
      {"`` `aBcD`", "abcd"},
      {"010 0xfF -0", "0aff0100"},
      {"18446744073709551615", "ffffffffffffffffff01"},
      {"-9223372036854775808", "80808080808080808001"},
      {"-9223372036854775808z", "ffffffffffffffffff01"},
      {"4294967295i32 -2147483648i32", "ffffffff00000080"},
      {"-2i64", "feffffffffffffff"},
      {"1.0 1.0i64", "000000000000f03f000000000000f03f"},
      {"-0.0i32 1.5E1i32 5.0e-1i32", "00000080000070410000003f"},
      {"0x1.8i32 -0x1.8p1i32 0xa.0P-1i32", "0000c03f000040c00000a040"},
      {"1.0e-99i32 0x1.0p-149i32", "0000000001000000"},
      {"inf32 -inf64", "0000807f000000000000f0ff"},
      {"1:I64 1:I32 1:0 1:7 0x10:LEN 0:0", "090d080f820100"},
      {"-1:VARINT 1z:LEN 1z: {}", "f8ffffffffffffffff01141400"},
      {"1: 1i32 1: inf64", "0d0100000009000000000000f07f"},
      {R"(1: "a" 1: true 1: 2: 1:)", "08610801081008"},
      {"1:{2:}", "0a0110"},
      {"long-form:0 1 long-form:2 1", "01818000"},
      {"long-form:1 1: long-form:1 2", "88008200"},
      {"1: long-form:1 {2: long-form:2 {}}", "0a840012808000"},
      {"1: !{long-form:1}", "0b8c00"},
      {"1: {2: !{3: {}} 4: {5}}", "0a07131a0014220105"},
  };
  for (const Case& c : kCases)
    EXPECT_EQ(Assembled(c.source), c.result) << c.source;
}

TEST(AssembleTest, ErrorsHaveLineAndColumn) {
  constexpr Case kCases[] = {
      {"1: 1\n2:  flase", "2:5: unknown word \"flase\""},
      {"1 \x1b", "1:3: unknown word \"\\x1b\""},
      {"1.", "1:1: unknown word"},
      {"1.0e+1", "1:1: unknown word"},
      {"1.0z", "1:1: unknown word"},
      {"0x", "1:1: unknown word"},
      {"1i32:", "1:1: unknown word"},
      {"1: !", "1:4: unknown word"},
      {"1: ! {}", "1:4: unknown word"},
      {"1:8", "1:1: \"8\" is no wire type"},
      {"1:150", "1:1: \"150\" is no wire type"},
      {"18446744073709551616", "1:1: \"18446744073709551616\" does not fit"},
      {"-9223372036854775809", "1:1: \"-9223372036854775809\" does not fit"},
      {"4294967296i32", "1:1: \"4294967296i32\" does not fit in 32 bits"},
      {"-2147483649i32", "1:1: \"-2147483649i32\" does not fit in 32 bits"},
      {"1.0e39i32", "1:1: \"1.0e39i32\" does not fit in 32 bits"},
      {"1.0e309", "1:1: \"1.0e309\" does not fit in 64 bits"},
      {"0x2000000000000000:", "1:1: \"0x2000000000000000:\" does not fit"},
      {"\n \"abc", "2:2: this string is never closed"},
      {R"("a\t")", "1:3: bad escape"},
      {R"("\400")", "1:2: bad escape"},
      {"\"\\", "1:2: bad escape"},
      {R"("\x1")", "1:2: \\x needs two hex digits"},
      {"`abc`", "1:4: expected two hex digits"},
      {"`ab cd`", "1:4: expected two hex digits"},
      {"`ab", "1:1: this hex literal is never closed"},
      {"1: {\n2: {}", "1:4: this brace is never closed"},
      {"{}}", "1:3: this brace closes nothing"},
      {"1:SGROUP !{}", "1:10: a group needs its field number"},
      {"long-form:x 1", "1:1: long-form needs a count"},
      {"long-form:1 1i32", "1:13: long-form must come before"},
      {"{long-form:1}", "1:13: long-form must come before"},
      {"long-form:1", "1:12: long-form must come before"},
  };
  for (const Case& c : kCases) {
    const std::string_view start = c.result;
    EXPECT_EQ(Assembled(c.source).substr(0, start.size()), start) << c.source;
  }
}

TEST(AssembleTest, BracesNestToAnyDepth) {
  constexpr size_t kDepth = 200'000;
  const std::string hex =
      Assembled(std::string(kDepth, '{') + std::string(kDepth, '}'));
  ASSERT_GT(hex.size(), 2 * kDepth);
  EXPECT_EQ(hex.substr(hex.size() - 6), "020100");
}

TEST(AssembleTest, LimitsBoundTheOutput) {
  for (const char* source :
       {"long-form:999999999 1", "long-form:999999999 {}"}) {
    EXPECT_TRUE(absl::IsResourceExhausted(AssembleProtoscope(source).status()));
  }
  ProtoscopeOptions options;
  options.limits.max_message_bytes = 3;
  EXPECT_TRUE(AssembleProtoscope("1: {2}", options).ok());
  EXPECT_EQ(AssembleProtoscope("1: {2 3}", options).status().message(),
            "1:8: message larger than max_message_bytes (3)");
}

}  // namespace
}  // namespace dynpb
