// The messages of one input file, with errors that name the file and the likely
// cause.

#ifndef DYNPB_SRC_CLI_IO_MESSAGE_SOURCE_H_
#define DYNPB_SRC_CLI_IO_MESSAGE_SOURCE_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/framing.h"
#include "src/cli/io/console.h"
#include "src/cli/io/format.h"
#include "src/cli/io/frame_source.h"
#include "src/cli/io/input.h"
#include "src/cli/io/likely_cause.h"
#include "src/cli/io/output.h"

namespace dynpb::internal {

class MessageSource {
 public:
  // `output`, unless null, is flushed before each wait for input, so that a
  // live stream shows each message as it comes. Without `check`, there is no
  // advice that would have to be tried.
  MessageSource(const std::string& path, const Encoding& encoding,
                const ReadOptions& options, Console* console, Output* output,
                MessageCheck check = nullptr);

  // An input that is no stream is one frame. Returns false at the end, and from
  // the first error on. The payload is valid until the next call. The status
  // that closes a call is shown, and is an error unless it is OK.
  [[nodiscard]] bool Next(Frame* frame);
  const absl::Status& status() const { return status_; }
  // Without framing, this is known only after the first call.
  bool is_stream() const { return frames_.is_stream(); }

  // `status`, which is about the last frame, led by the input's name and in a
  // stream by the message's number.
  absl::Status Locate(const absl::Status& status) const {
    return Name(frames_.Locate(status));
  }
  // What the input is instead, if its last frame was read but made little
  // sense.
  std::string Advice() const;
  // The place and the likely cause, for a frame that could not be read.
  absl::Status Blame(const absl::Status& status) const {
    return WithHint(Locate(status), Explain(status, frames_.frame().payload));
  }

  // Warns of what lets a first frame be read, but seldom as it was meant: text
  // in a legacy code page, numbers that a UTF-8 decoder has changed, and a gRPC
  // prefix taken for several empty messages.
  void WarnOfMisreading() const;

 private:
  absl::Status Close(const CallStatus& call);
  std::string Explain(const absl::Status& status,
                      std::string_view payload) const;
  std::string Solve(std::string (*solver)(const Puzzle&),
                    std::string_view payload, bool has_failed) const;
  absl::Status Name(const absl::Status& status) const {
    return InFile(name_, status);
  }

  std::string name_;
  Encoding encoding_;
  ReadOptions options_;
  MessageCheck check_;
  Console* console_;
  Output* output_;
  Input input_;
  FrameSource frames_;
  uint64_t good_messages_ = 0;  // Before the last frame.
  bool call_failed_ = false;
  absl::Status status_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_MESSAGE_SOURCE_H_
