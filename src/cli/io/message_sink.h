// Puts messages into an output, with their frames and their armor.

#ifndef DYNPB_SRC_CLI_IO_MESSAGE_SINK_H_
#define DYNPB_SRC_CLI_IO_MESSAGE_SINK_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/framing.h"
#include "dynpb/limits.h"
#include "src/cli/io/armor.h"
#include "src/cli/io/format.h"
#include "src/cli/io/output.h"

namespace dynpb::internal {

class MessageSink {
 public:
  MessageSink(const Encoding& encoding, const Limits& limits, Output* output);

  // A usage error if the encoding is binary and the output a terminal. `advice`
  // says what to do instead.
  absl::Status RefuseTerminal(std::string_view advice) const;

  // Fails if `message` makes no frame. The output keeps its own failures.
  absl::Status Write(std::string_view message);
  void Finish();

 private:
  void Emit(std::string_view bytes);

  Encoding encoding_;
  Output* output_;
  std::optional<FrameWriter> frames_;
  std::optional<ArmorEncoder> armor_;
  std::string frame_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_MESSAGE_SINK_H_
