#include "src/cli/io/message_sink.h"

#include "src/base/status.h"
#include "src/cli/io/console.h"

namespace dynpb::internal {

MessageSink::MessageSink(const Encoding& encoding, const Limits& limits,
                         Output* output)
    : encoding_(encoding), output_(output) {
  if (encoding.framing.has_value()) {
    frames_.emplace(*encoding.framing, FrameOptions{limits});
  }
  if (IsArmor(encoding.format)) armor_.emplace(encoding.format);
}

absl::Status MessageSink::RefuseTerminal(std::string_view advice) const {
  if (encoding_.is_text() || !output_->is_terminal()) return absl::OkStatus();
  return UsageError(
      Cat("refusing to write binary output to a terminal\n  hint: ", advice));
}

absl::Status MessageSink::Write(std::string_view message) {
  if (armor_.has_value() && encoding_.has_lines()) {
    message = armor_->Encode(message, /*last=*/true);
  }
  if (frames_.has_value()) {
    frame_.clear();
    DYNPB_RETURN_IF_ERROR(frames_->Write({message}, &frame_));
    message = frame_;
  }
  if (armor_.has_value() && !encoding_.has_lines()) {
    message = armor_->Encode(message, /*last=*/false);
  }
  Emit(message);
  return absl::OkStatus();
}

void MessageSink::Finish() {
  if (armor_.has_value() && !encoding_.has_lines()) {
    Emit(Cat(armor_->Encode("", /*last=*/true), "\n"));
  }
}

void MessageSink::Emit(std::string_view bytes) {
  if (output_->is_terminal()) {
    output_->Write(EscapeForTerminal(bytes));
  } else {
    output_->Write(bytes);
  }
}

}  // namespace dynpb::internal
