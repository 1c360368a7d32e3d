#include "dynpb/framing.h"

#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"

namespace dynpb {
namespace {

// NOLINTNEXTLINE(misc-unused-using-decls): the check overlooks literals.
using std::string_view_literals::operator""sv;

FrameOptions AtMost(size_t bytes) {
  FrameOptions options;
  options.limits.max_frame_bytes = bytes;
  return options;
}

// Each frame as "number@offset[payload]", then any error.
std::string ReadInPieces(Framing framing, std::string_view stream,
                         size_t step) {
  FrameReader reader(framing, AtMost(4));
  std::string seen;
  for (bool more = true; more;) {
    // A copy that dies at once shows a reader that holds on to a piece.
    const std::string piece(stream.substr(0, step));
    stream.remove_prefix(piece.size());
    more = !piece.empty();
    more ? reader.Feed(piece) : reader.Close();
    for (Frame frame; reader.Next(&frame);) {
      absl::StrAppend(&seen, frame.number, "@", frame.offset,
                      frame.compressed ? "z[" : "[", std::string(frame.payload),
                      "] ");
    }
  }
  return absl::StrCat(seen, reader.status().message());
}

TEST(FrameReaderTest, PiecesOfAnySizeGiveTheSameFrames) {
  constexpr struct {
    Framing framing;
    std::string_view stream;
    const char* seen;
  } kCases[] = {
      {Framing::kGrpc, "", ""},
      {Framing::kGrpc, "\0\0\0\0\2hi\0\0\0\0\0\1\0\0\0\4gzip"sv,
       "1@0[hi] 2@7[] 3@12z[gzip] "},
      {Framing::kGrpc, "\0\0\0\0\0\x80"sv,
       "1@0[] message 2 (at byte 5): a gRPC frame starts with 0x00 or 0x01, "
       "not 0x80"},
      {Framing::kGrpc, "\0\0\0"sv,
       "message 1 (at byte 0): the stream ends inside its length prefix"},
      {Framing::kGrpc, "\0\0\0\0\3hi"sv,
       "message 1 (at byte 0): the stream ends after 2 of its 3 bytes"},
      {Framing::kDelimited, "\2hi\0\x81\0x\0"sv, "1@0[hi] 2@3[] 3@4[x] 4@7[] "},
      {Framing::kDelimited, "\1x\5",
       "1@0[x] message 2 (at byte 2): frame larger than max_frame_bytes (4)"},
      {Framing::kDelimited, "\x80\x80\x80\x80\x80\x80\x80\x80\x80\2",
       "message 1 (at byte 0): the length prefix is an over-long varint"},
      {Framing::kLines, "a\n\n \t\r\nfull\r\nlast",
       "1@0[a] 2@7[full] 3@13[last] "},
      {Framing::kLines, "a\n ", "1@0[a] "},
      {Framing::kLines, "a\nlarge\nb\n",
       "1@0[a] message 2 (at byte 2): frame larger than max_frame_bytes (4)"},
  };
  for (const auto& c : kCases) {
    for (size_t step = 1; step <= c.stream.size() + 1; ++step) {
      EXPECT_EQ(ReadInPieces(c.framing, c.stream, step), c.seen) << step;
    }
  }
}

TEST(FrameReaderTest, RefusesAnOversizedFrameBeforeItsPayloadArrives) {
  FrameReader reader(Framing::kGrpc);
  reader.Feed("\0\0\x40\0\1"sv);  // 4 MiB and one byte.
  Frame frame;
  EXPECT_FALSE(reader.Next(&frame));
  EXPECT_TRUE(absl::IsResourceExhausted(reader.status()));
}

TEST(FrameReaderTest, AFrameWithinOnePieceIsNotCopied) {
  constexpr std::string_view kPiece = "\2hi";
  FrameReader reader(Framing::kDelimited);
  reader.Feed(kPiece);
  Frame frame;
  ASSERT_TRUE(reader.Next(&frame));
  EXPECT_EQ(frame.payload.data(), kPiece.data() + 1);
}

TEST(FrameReaderTest, FeedingOutOfTurnIsAnErrorAndNoSilentLoss) {
  FrameReader early(Framing::kLines);
  early.Feed("a\n");
  early.Feed("b\n");
  EXPECT_TRUE(absl::IsFailedPrecondition(early.status()));
  FrameReader late(Framing::kLines);
  late.Close();
  late.Feed("a\n");
  EXPECT_TRUE(absl::IsFailedPrecondition(late.status()));
}

TEST(FrameWriterTest, FramesWholeMessagesAndPieces) {
  constexpr struct {
    Framing framing;
    std::string_view stream;
  } kCases[] = {{Framing::kGrpc, "\0\0\0\0\3xyz\0\0\0\0\1w"sv},
                {Framing::kDelimited, "\3xyz\1w"},
                {Framing::kLines, "xyz\nw\n"}};
  for (const auto& c : kCases) {
    FrameWriter writer(c.framing);
    std::string out;
    EXPECT_TRUE(writer.Append("x").ok());
    EXPECT_TRUE(writer.Append("y").ok());
    EXPECT_TRUE(writer.Write({"z"}, &out).ok());
    EXPECT_TRUE(writer.Write({"w"}, &out).ok());
    EXPECT_EQ(out, c.stream);
  }
}

TEST(FrameWriterTest, GrpcHasTheFlagAndABigEndianLength) {
  std::string out;
  const std::string payload(0x010203, 'x');
  EXPECT_TRUE(FrameWriter(Framing::kGrpc).Write({payload, true}, &out).ok());
  EXPECT_EQ(out.substr(0, 6), "\1\0\1\2\3x"sv);
}

TEST(FrameWriterTest, RefusesWhatWouldNotReadBackAndGoesOn) {
  FrameWriter writer(Framing::kLines, AtMost(4));
  std::string out;
  for (const Frame& bad : {Frame{"a\nb"}, Frame{"a\r"}, Frame{" "},
                           Frame{"a", true}, Frame{"large"}}) {
    EXPECT_FALSE(writer.Write(bad, &out).ok()) << bad.payload;
  }
  EXPECT_TRUE(absl::IsResourceExhausted(writer.Append("large")));
  EXPECT_TRUE(absl::IsResourceExhausted(writer.Write({"a"}, &out)));
  EXPECT_TRUE(writer.Write({"good"}, &out).ok());
  EXPECT_EQ(out, "good\n");
}

}  // namespace
}  // namespace dynpb
