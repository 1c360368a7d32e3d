// Reads the payloads of one input, finds the type of each, and warns of what
// can be read but is likely a mistake.

#ifndef DYNPB_SRC_CLI_COMMANDS_PAYLOAD_READER_H_
#define DYNPB_SRC_CLI_COMMANDS_PAYLOAD_READER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/dynamic_message.h"
#include "src/cli/commands/commands.h"
#include "src/cli/commands/hex_ids.h"
#include "src/cli/commands/message_codec.h"
#include "src/cli/commands/schema/type_choice.h"
#include "src/cli/io/message_source.h"

namespace dynpb::internal {

class PayloadReader {
 public:
  PayloadReader(const std::string& path, const Flags& flags, TypeChoice* types,
                Console* console, Output* output);

  // False at the end. An input that is no stream has one payload.
  absl::StatusOr<bool> Next();

  // These describe the last payload.
  Format format() const { return format_; }
  std::string_view payload() const { return payload_; }
  const MessageDescriptor& type() const { return *type_; }
  bool is_stream() const { return source_.is_stream(); }
  absl::Status Locate(const absl::Status& status) const {
    return source_.Locate(status);
  }

  // Replace the contents of `message` with the payload, or merge it into them.
  absl::Status Parse(MessageRef message);
  absl::Status Merge(MessageRef message);
  // For a caller that has read the payload itself.
  void WarnOfLikelyMistakes();

 private:
  absl::Status Conclude(const absl::Status& status);
  void WarnOfUnknownFields();
  Fit Check(Format format, std::string_view payload);

  const Flags& flags_;
  TypeChoice& types_;
  Console* console_;
  MessageCodec codec_;
  Format format_;
  MessageSource source_;
  std::optional<HexIdWatch> hex_ids_;

  std::string_view payload_;
  const MessageDescriptor* type_ = nullptr;
  uint64_t number_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_PAYLOAD_READER_H_
