#include "src/text/tokenizer.h"

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

using std::string_view_literals::operator""sv;

// Each token after a letter for its kind, then "!" and the offset of any error.
std::string Tokens(std::string_view input, Dialect dialect) {
  std::string listed;
  Tokenizer tokens(input, dialect);
  for (; !tokens.done(); tokens.Next()) {
    const auto kind = static_cast<size_t>(tokens.current().kind);
    Append(&listed, "  wifsy"sv.substr(kind, 1), ":", tokens.current().text,
           " ");
  }
  if (tokens.Is(TokenKind::kError))
    Append(&listed, "!", tokens.at() - input.data());
  return listed;
}

TEST(Tokenizer, SplitsBothDialectsAlike) {
  for (const Dialect dialect : {Dialect::kProto, Dialect::kTextFormat}) {
    EXPECT_EQ(Tokens({}, dialect), "");
    EXPECT_EQ(Tokens("_a1.b -0x1F 017 1. .5e-3'\"'\"\\\"\"", dialect),
              "w:_a1 y:. w:b y:- i:0x1F i:017 f:1. f:.5e-3 s:'\"' s:\"\\\"\" ");
    EXPECT_EQ(Tokens("a 'b\\", dialect), "w:a !4");
    EXPECT_EQ(Tokens("'a\0'"sv, dialect), "!2");
    EXPECT_EQ(Tokens("0x", dialect), "!0");
  }
}

TEST(Tokenizer, DialectsDifferInCommentsSuffixesAndSurrogates) {
  EXPECT_EQ(Tokens("a/*b*/#c//d\n/", Dialect::kProto), "w:a y:# w:c y:/ ");
  EXPECT_EQ(Tokens("a//#c\nd", Dialect::kTextFormat), "w:a y:/ y:/ w:d ");
  EXPECT_EQ(Tokens("1f", Dialect::kProto), "!1");
  EXPECT_EQ(Tokens("1f 1.5F 01f", Dialect::kTextFormat), "f:1f f:1.5F !10");
  EXPECT_EQ(Tokens(R"('\ud800')", Dialect::kProto), R"(s:'\ud800' )");
  EXPECT_EQ(Tokens(R"('\ud800')", Dialect::kTextFormat), "!1");
}

TEST(Tokenizer, StaysAtAnErrorUntilItSeeks) {
  constexpr std::string_view kInput = "1a b";
  Tokenizer tokens(kInput, Dialect::kProto);
  tokens.Next();
  EXPECT_TRUE(tokens.Is(TokenKind::kError));
  tokens.Seek(kInput.data() + 2);
  EXPECT_TRUE(tokens.TryConsume("b"));
  EXPECT_TRUE(tokens.Is(TokenKind::kEnd));
}

TEST(Tokenizer, GivesValues) {
  EXPECT_EQ(IntegerValue("0"), 0U);
  EXPECT_EQ(IntegerValue("017"), 15U);
  EXPECT_EQ(IntegerValue("0XffffFFFFffffFFFF"), UINT64_MAX);
  EXPECT_EQ(IntegerValue("18446744073709551616"), std::nullopt);
  EXPECT_EQ(FloatValue("1.5f"), 1.5);
  EXPECT_EQ(FloatValue("1e99999999999999999999"),
            std::numeric_limits<double>::infinity());
  EXPECT_EQ(FloatValue("1e-99999999999999999999"), 0);
  std::string value;
  AppendStringValue(
      Tokenizer(R"('\0\1234\x414\n\u00e9\ud83d\ude00')", Dialect::kProto)
          .current(),
      &value);
  EXPECT_EQ(value, "\0S4A4\né😀"sv);
}

TEST(DecodeTextFile, GivesUtf8WithoutAMark) {
  for (const std::string_view file :
       {"a😀"sv,
        "\xEF\xBB\xBF"
        "a😀"sv,
        "\xFF\xFE"
        "a\0\x3D\xD8\0\xDE"sv,
        "\xFE\xFF\0a\xD8\x3D\xDE\0"sv, "a\0\x3D\xD8\0\xDE"sv,
        "\0a\xD8\x3D\xDE\0"sv, "\xFF\xFE\0\0a\0\0\0\0\xF6\1\0"sv,
        "\0\0\0a\0\1\xF6\0"sv}) {
    std::string storage;
    EXPECT_EQ(DecodeTextFile(file, &storage).value_or("failed"), "a😀");
  }
}

TEST(DecodeTextFile, NamesUtf16AsTheCauseOfAFault) {
  for (const std::string_view file : {"\xFF\xFE"
                                      "a"sv,
                                      "\xFF\xFE\x3D\xD8"sv, "\xFF\xFE\0\xDE"sv,
                                      "\xFF\xFE\x3D\xD8"
                                      "a\0"sv}) {
    std::string storage;
    EXPECT_EQ(DecodeTextFile(file, &storage).status().message(),
              "the file starts as UTF-16, but is invalid as that at byte 2");
  }
}

}  // namespace
}  // namespace dynpb::internal
