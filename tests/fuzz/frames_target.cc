// The input is a byte for the framing and the limit, a byte that seeds the
// sizes of the pieces, then the stream.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "dynpb/framing.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

struct Reading {
  std::vector<std::string> payloads;
  std::vector<bool> compressed;
  std::vector<uint64_t> offsets;
  absl::Status status;
};

Reading Read(std::string_view stream, FrameReader reader,
             absl::FunctionRef<size_t()> piece_size) {
  Reading reading;
  for (bool more = true; more && reader.status().ok();) {
    // Each piece is freed as soon as the reader must have let go of it.
    const std::string_view part = stream.substr(0, piece_size());
    const std::vector<char> piece(part.begin(), part.end());
    more = !stream.empty();
    stream.remove_prefix(part.size());
    more ? reader.Feed({piece.data(), piece.size()}) : reader.Close();
    for (Frame frame; reader.Next(&frame);) {
      reading.payloads.emplace_back(frame.payload);
      reading.compressed.push_back(frame.compressed);
      reading.offsets.push_back(frame.offset);
      Check(frame.number == reading.payloads.size());
    }
  }
  reading.status = reader.status();
  return reading;
}

void Run(std::string_view input) {
  const uint8_t choice = TakeByte(&input);
  test::Random random(TakeByte(&input));
  const auto framing = static_cast<Framing>(choice % 3);
  FrameOptions options;
  if (choice >= 128) options.limits.max_frame_bytes = (choice - 128U) / 3;
  const FrameReader reader(framing, options);
  const auto at_once = [] { return std::string_view::npos; };

  const Reading whole = Read(input, reader, at_once);
  if (!whole.status.ok()) CheckError(whole.status);
  const Reading cut = Read(input, reader, [&] { return random.Below(9); });
  Check(cut.payloads == whole.payloads && cut.compressed == whole.compressed &&
        cut.offsets == whole.offsets && cut.status == whole.status);

  FrameWriter writer(framing, options);
  std::string stream;
  for (size_t i = 0; i < whole.payloads.size(); ++i) {
    const std::string_view payload = whole.payloads[i];
    Check(payload.size() <= options.limits.max_frame_bytes);
    if (framing == Framing::kLines && payload.find('\r') < payload.size()) {
      return;  // It is read, but is not safe to write.
    }
    const size_t head = random.Below(payload.size() + 1);
    Must(writer.Append(payload.substr(0, head)));
    Must(writer.Write({payload.substr(head), whole.compressed[i]}, &stream));
  }
  const Reading again = Read(stream, reader, at_once);
  Must(again.status);
  Check(again.payloads == whole.payloads &&
        again.compressed == whole.compressed);
}

std::vector<std::string> Seeds() {
  return {
      test::Wire(R"(`0001` `0000000003` "abc" `0100000000` `00ffffffff`)"),
      test::Wire(R"(`0102` {"abc"} {} long-form:2 {"d"} 300 "e")"),
      test::Wire(R"(`0203` "{}\n\x0d\n  \n[1]\x0d\nlast")"),
      test::Wire(R"(`8c04` "abcd\x0d\nabcde\n")"),
  };
}

}  // namespace

const Target targets::frames = {Run, Seeds};

}  // namespace dynpb::fuzz
