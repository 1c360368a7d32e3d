// Gets the messages out of an input: decodes its text, takes off its armor and
// cuts it into frames, holding one message at a time.

#ifndef DYNPB_SRC_CLI_IO_MESSAGE_SOURCE_H_
#define DYNPB_SRC_CLI_IO_MESSAGE_SOURCE_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/framing.h"
#include "dynpb/limits.h"
#include "src/cli/io/armor.h"
#include "src/cli/io/console.h"
#include "src/cli/io/format.h"
#include "src/cli/io/input.h"
#include "src/cli/io/output.h"
#include "src/cli/io/text_decoder.h"

namespace dynpb::internal {

class MessageSource {
 public:
  // `output`, unless null, is flushed before each wait for input, so that a
  // live stream shows each message as it comes.
  MessageSource(const std::string& path, const Encoding& encoding,
                const Limits& limits, Console* console, Output* output);

  // An input that is no stream is one frame. Returns false at the end, and from
  // the first error on. The payload is valid until the next call.
  [[nodiscard]] bool Next(Frame* frame);
  const absl::Status& status() const { return status_; }

  // `status`, which is about the last frame, led by the input's name and in a
  // stream by the message's number.
  absl::Status Locate(const absl::Status& status) const;
  // What the last frame seems to be instead, or nothing.
  std::string Advice() const;
  // Both, for a frame that could not be read.
  absl::Status Blame(const absl::Status& status) const {
    return WithHint(Locate(status), Advice());
  }

  // Warns of what lets a first frame be read, but seldom as it was meant: text
  // in a legacy code page, and a gRPC prefix taken for several empty messages.
  void WarnOfMisreading() const;

 private:
  absl::StatusOr<bool> ReadWhole();
  absl::StatusOr<bool> ReadFrame();
  absl::StatusOr<std::string_view> ReadPiece();
  absl::Status Name(const absl::Status& status) const;

  std::string name_;
  Encoding encoding_;
  Limits limits_;
  Console* console_;
  Output* output_;
  Input input_;
  TextDecoder text_;
  std::optional<ArmorDecoder> armor_;
  std::optional<FrameReader> frames_;
  bool at_end_ = false;
  // To give advice on: the first piece of a stream, and of base64 as text.
  std::string start_;
  std::string base64_start_;
  std::string payload_;  // Holds the frame, unless `frames_` does.
  Frame frame_;
  absl::Status status_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_MESSAGE_SOURCE_H_
