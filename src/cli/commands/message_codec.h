// Parses and prints a message in any format, as the flags say.

#ifndef DYNPB_SRC_CLI_COMMANDS_MESSAGE_CODEC_H_
#define DYNPB_SRC_CLI_COMMANDS_MESSAGE_CODEC_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "src/cli/commands/commands.h"
#include "src/cli/io/format.h"

namespace dynpb::internal {

// Required fields are left to the caller, since the command only warns of them.
class MessageCodec {
 public:
  explicit MessageCodec(const Flags& flags, const Encoding& to = {});
  MessageCodec(const MessageCodec&) = delete;
  MessageCodec& operator=(const MessageCodec&) = delete;

  // Replaces the contents of `message`, or merges into them. Any armor is off.
  absl::Status Parse(Format format, std::string_view input, MessageRef message);
  absl::Status Merge(Format format, std::string_view input, MessageRef message);

  // Replaces `out`. Text that gets no frame ends in a line break.
  absl::Status Print(MessageView message, std::string* out);

  // `Parse` and then `Print`, without a message. Returns false for formats
  // other than JSON and binary, and for any error, which those two then report.
  enum class Required : bool { kIgnore, kCheck };
  bool Transcode(Format format, std::string_view input, Required required,
                 JsonTranscoder* transcoder, std::string* out);

 private:
  void Begin(const MessageDescriptor& type);
  absl::Status WithAnyHint(const absl::Status& status,
                           std::string_view more) const;
  void EndText(std::string* out) const;

  Encoding to_;
  ParseOptions parse_binary_;
  JsonParseOptions parse_json_;
  TextParseOptions parse_text_;
  SerializeOptions print_binary_;
  JsonPrintOptions print_json_;
  TextPrintOptions print_text_;

  // Of the call in progress.
  const MessageDescriptor* type_ = nullptr;
  bool met_unknown_any_ = false;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_MESSAGE_CODEC_H_
