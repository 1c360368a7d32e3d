// Gets the messages out of a stream of bytes, holding one at a time:
//
//   inflate -> decode text -> take off armor -> inflate -> cut -> inflate
//
// What no bare message can be is read without a flag: gzip, gRPC frames that
// add up exactly, a JSON array of objects, and JSON objects in a row.

#ifndef DYNPB_SRC_CLI_IO_FRAME_SOURCE_H_
#define DYNPB_SRC_CLI_IO_FRAME_SOURCE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/framing.h"
#include "dynpb/limits.h"
#include "src/cli/io/byte_stream.h"
#include "src/cli/io/closing_frame.h"
#include "src/cli/io/format.h"
#include "src/gateway/call/json_splitter.h"

namespace dynpb::internal {

struct ReadOptions {
  Limits limits;
  // Leaves an input without framing as it is, and gives a frame that does not
  // inflate as `compressed`, with no error.
  bool is_verbatim = false;
  OuterArray array = OuterArray::kHoldsMessages;
};

class FrameSource {
 public:
  // Its error ends the stream.
  using OnClosing = std::function<absl::Status(const CallStatus&)>;

  FrameSource(ByteStream* bytes, const Encoding& encoding,
              const ReadOptions& options, OnClosing on_closing);
  FrameSource(const FrameSource&) = delete;
  FrameSource& operator=(const FrameSource&) = delete;

  // Says how long the input is, so that one message is not grown in steps.
  void Expect(uint64_t size);

  // False at the end. An input that is no stream is one frame. There is no call
  // after an error.
  absl::StatusOr<bool> Next();
  // The last frame, whose payload is valid until the next call.
  const Frame& frame() const { return frame_; }
  // Without framing, this is known only after the first call.
  std::optional<Framing> framing() const { return encoding_.framing; }
  bool is_stream() const { return framing().has_value(); }

  // `status`, which is about the last frame, led in a stream by its number.
  absl::Status Locate(const absl::Status& status) const;

 private:
  // Counts what is read from the input itself, before anything inflates it.
  struct Meter final : ByteStream {
    explicit Meter(ByteStream* from) : source(from) {}
    absl::StatusOr<std::string_view> Read() override;

    ByteStream* source;
    uint64_t bytes = 0;
  };

  ByteStream* last_stage() {
    return stages_.empty() ? &meter_ : stages_.back().get();
  }
  void StartCutting(Framing framing);
  absl::Status Refill();
  absl::StatusOr<bool> ReadWhole();
  absl::StatusOr<bool> ReadFromStream();
  absl::StatusOr<bool> CutFrame();
  std::string_view TakeGrpcPart();
  absl::StatusOr<bool> CutJson();
  absl::Status Unwrap();

  Encoding encoding_;
  ReadOptions options_;
  OnClosing on_closing_;
  Meter meter_;
  std::vector<std::unique_ptr<ByteStream>> stages_;

  std::string_view piece_;  // What is left of it.
  bool at_end_ = false;
  uint64_t position_ = 0;   // Of the end of `piece_`.
  uint64_t held_from_ = 0;  // The position after the last frame.

  // A stream has one of these two.
  std::unique_ptr<FrameReader> frames_;
  std::unique_ptr<Splitter> json_;

  // Of the gRPC frame in progress.
  uint8_t flags_ = 0;
  std::string prefix_;
  size_t bytes_to_come_ = 0;

  std::string whole_;      // An input without framing.
  std::string unwrapped_;  // The payload, if that is not as it was cut.
  Frame frame_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_FRAME_SOURCE_H_
