#include "src/cli/io/message_source.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/cli/io/likely_cause.h"

namespace dynpb::internal {

MessageSource::MessageSource(const std::string& path, const Encoding& encoding,
                             const Limits& limits, Console* console,
                             Output* output)
    : name_(path == "-" ? "<stdin>" : path),
      encoding_(encoding),
      limits_(limits),
      console_(console),
      output_(output),
      input_(console),
      status_(Name(input_.Open(path))) {
  if (IsArmor(encoding.format) && !encoding.has_lines()) {
    armor_.emplace(encoding.format);
  }
  if (encoding.framing.has_value()) {
    frames_.emplace(*encoding.framing, FrameOptions{limits});
  }
}

bool MessageSource::Next(Frame* frame) {
  if (!status_.ok()) return false;
  const absl::StatusOr<bool> found =
      frames_.has_value() ? ReadFrame() : ReadWhole();
  status_ = found.status();
  *frame = frame_;
  return found.value_or(false);
}

absl::StatusOr<bool> MessageSource::ReadWhole() {
  if (at_end_) return false;
  // The size limit is about the wire format. Text gets the most there can be.
  const Limits limits = IsWireFormat(encoding_.format) ? limits_ : Limits();
  const size_t most = MaxMessageBytes(limits);
  if (encoding_.format == Format::kBinary && input_.size() > most) {
    return Name(TooLarge(limits));
  }
  payload_.reserve(std::min<uint64_t>(input_.size(), most));
  while (!at_end_) {
    DYNPB_ASSIGN_OR_RETURN(const std::string_view piece, ReadPiece());
    if (piece.size() > most - payload_.size()) return Name(TooLarge(limits));
    payload_.append(piece);
  }
  frame_ = {payload_, /*compressed=*/false, /*number=*/1};
  return true;
}

absl::StatusOr<bool> MessageSource::ReadFrame() {
  while (!frames_->Next(&frame_)) {
    if (!frames_->status().ok()) {
      return WithHint(Name(frames_->status()),
                      frame_.number <= 1 ? LikelyCause(start_, encoding_) : "");
    }
    if (at_end_) return false;
    DYNPB_ASSIGN_OR_RETURN(const std::string_view piece, ReadPiece());
    if (start_.empty()) start_ = piece;
    frames_->Feed(piece);
    if (at_end_) frames_->Close();
  }
  if (IsArmor(encoding_.format) && encoding_.has_lines()) {
    ArmorDecoder decoder(encoding_.format);
    const auto bytes = decoder.Decode(frame_.payload, /*last=*/true);
    if (!bytes.ok()) return Blame(bytes.status());
    frame_.payload = payload_ = *bytes;
  }
  return true;
}

absl::StatusOr<std::string_view> MessageSource::ReadPiece() {
  if (output_ != nullptr) {
    output_->Flush();
    DYNPB_RETURN_IF_ERROR(output_->status());
  }
  absl::StatusOr<std::string_view> piece = input_.Read();
  at_end_ = piece.ok() && piece->empty();
  const std::string_view raw = piece.value_or("");
  if (piece.ok() && encoding_.is_text()) piece = text_.Decode(*piece, at_end_);
  if (piece.ok() && encoding_.format == Format::kBase64 &&
      base64_start_.empty()) {
    base64_start_ = *piece;
  }
  if (piece.ok() && armor_.has_value()) piece = armor_->Decode(*piece, at_end_);
  if (piece.ok()) return piece;
  const bool is_first = start_.empty() && payload_.empty();
  return WithHint(Name(piece.status()),
                  is_first ? LikelyCause(raw, encoding_) : "");
}

absl::Status MessageSource::Locate(const absl::Status& status) const {
  if (status.ok() || !frames_.has_value()) return Name(status);
  return Name(
      At(Cat("message ", frame_.number, " (at byte ", frame_.offset, ")"),
         status));
}

std::string MessageSource::Advice() const {
  std::string advice;
  if (frames_.has_value() && frame_.number == 1 &&
      IsWireFormat(encoding_.format)) {
    advice = LikelyCause(start_, encoding_);
  }
  if (advice.empty())
    advice = LikelyCause(frame_.payload, {encoding_.format, {}});
  // Hex is valid base64 too.
  return advice.empty() ? LikelyCause(base64_start_, encoding_) : advice;
}

void MessageSource::WarnOfMisreading() const {
  std::string cause;
  if (!IsWireFormat(encoding_.format)) cause = CodePageCause(frame_.payload);
  // The first byte that is not zero lies in the low half of a gRPC length.
  const size_t zeros = start_.find_first_not_of('\0');
  if (encoding_.framing == Framing::kDelimited && (zeros == 3 || zeros == 4)) {
    cause = LikelyCause(start_, encoding_);
  }
  if (!cause.empty()) console_->Warn(Name(Invalid(cause)));
}

// A line and column join the name as editors expect: "order.json:3:14: ...".
absl::Status MessageSource::Name(const absl::Status& status) const {
  if (status.ok()) return status;
  const bool has_line =
      !status.message().empty() && absl::ascii_isdigit(status.message()[0]);
  return {status.code(), Cat(name_, has_line ? ":" : ": ", status.message())};
}

}  // namespace dynpb::internal
