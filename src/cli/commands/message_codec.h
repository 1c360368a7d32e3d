// Parses and prints a message in any format, as the flags say.

#ifndef DYNPB_SRC_CLI_COMMANDS_MESSAGE_CODEC_H_
#define DYNPB_SRC_CLI_COMMANDS_MESSAGE_CODEC_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/dynamic_message.h"
#include "src/cli/commands/commands.h"
#include "src/cli/io/format.h"

namespace dynpb::internal {

// Required fields are left to the caller, since the command only warns of them.
class MessageCodec {
 public:
  MessageCodec(const Flags& flags, const Encoding& to);

  // Replaces the contents of `message`, or merges into them. Any armor is off.
  absl::Status Parse(Format format, std::string_view input,
                     MessageRef message) const;
  absl::Status Merge(Format format, std::string_view input,
                     MessageRef message) const;

  // Replaces `out`. Text that gets no frame ends in a line break.
  absl::Status Print(MessageView message, std::string* out) const;

 private:
  Encoding to_;
  ParseOptions parse_binary_;
  JsonParseOptions parse_json_;
  TextParseOptions parse_text_;
  SerializeOptions print_binary_;
  JsonPrintOptions print_json_;
  TextPrintOptions print_text_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_MESSAGE_CODEC_H_
