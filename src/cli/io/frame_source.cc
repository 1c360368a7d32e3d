#include "src/cli/io/frame_source.h"

#include <algorithm>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/cli/io/armor.h"
#include "src/cli/io/compression.h"
#include "src/cli/io/confluent.h"
#include "src/cli/io/pasted/forms.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/json_text.h"

namespace dynpb::internal {
namespace {

// Zeros alone are more likely a blank buffer than empty messages.
bool IsGrpcBody(std::string_view bytes) {
  if (bytes.find_first_not_of('\0') == std::string_view::npos ||
      ReadConfluentRecord(bytes)) {
    return false;
  }
  // A message can start with 0x80 or 0x81, but not if a zero follows.
  if (bytes.size() > 1 && (bytes[0] & 0x80) != 0 && bytes[1] != 0) return false;
  while (bytes.size() >= kGrpcPrefixBytes) {
    const auto flags = static_cast<uint8_t>(bytes[0]);
    const uint64_t size = kGrpcPrefixBytes + uint64_t{GrpcFrameLength(bytes)};
    if ((flags > 1 && !IsClosingFlags(flags)) || size > bytes.size()) break;
    bytes.remove_prefix(size);
  }
  return bytes.empty();
}

std::string_view SkipSpace(std::string_view json) {
  return json.substr(std::min(json.find_first_not_of(" \t\r\n"), json.size()));
}

bool HoldsSeveralObjects(std::string_view json, OuterArray array) {
  json = SkipSpace(json);
  if (json.substr(0, 1) == "[") {
    const std::string_view first = SkipSpace(json.substr(1)).substr(0, 1);
    return array == OuterArray::kHoldsMessages &&
           (first == "{" || first == "]");
  }
  const auto starts_object = [json](size_t at) {
    return SkipSpace(json.substr(at)).substr(0, 1) == "{";
  };
  // This search is much quicker than a scan, and nearly always settles it.
  size_t close = json.find('}');
  while (close != std::string_view::npos && !starts_object(close + 1)) {
    close = json.find('}', close + 1);
  }
  return close != std::string_view::npos && starts_object(0) &&
         starts_object(JsonValueScanner().Scan(json).value_or(json.size()));
}

absl::StatusOr<std::string> TakeOffArmor(Format armor, std::string_view line,
                                         const Limits& limits) {
  if (armor == Format::kHex) return ReadPasted(line, limits);
  ArmorDecoder decoder(armor);
  DYNPB_ASSIGN_OR_RETURN(const std::string_view bytes,
                         decoder.Decode(line, /*last=*/true));
  return std::string(bytes);
}

// The size limit is about the wire format. Text gets the most there can be.
Limits SizeLimits(const Encoding& encoding, const Limits& limits) {
  return IsWireFormat(encoding.format) ? limits : Limits();
}

}  // namespace

absl::StatusOr<std::string_view> FrameSource::Meter::Read() {
  absl::StatusOr<std::string_view> piece = source->Read();
  bytes += piece.value_or("").size();
  return piece;
}

FrameSource::FrameSource(ByteStream* bytes, const Encoding& encoding,
                         const ReadOptions& options, OnClosing on_closing)
    : encoding_(encoding),
      options_(options),
      on_closing_(std::move(on_closing)),
      meter_(bytes) {
  constexpr size_t kProofInAStream = size_t{64} << 10;
  const bool is_framed = encoding.framing.has_value();
  const auto add_inflating = [&] {
    if (options.is_verbatim && !is_framed) return;
    stages_.push_back(NewInflatingStage(
        last_stage(),
        is_framed ? kProofInAStream
                  : MaxMessageBytes(SizeLimits(encoding, options.limits))));
  };
  add_inflating();
  if (encoding.is_text()) stages_.push_back(NewTextStage(last_stage()));
  if (IsArmor(encoding.format) && !encoding.has_lines()) {
    stages_.push_back(NewArmorStage(last_stage(), encoding, options.limits));
    add_inflating();
  }
  if (is_framed) StartCutting(*encoding.framing);
}

void FrameSource::StartCutting(Framing framing) {
  encoding_.framing = framing;
  if (encoding_.format == Format::kJson && encoding_.has_lines()) {
    json_ = NewJsonSplitter(
        {options_.limits.max_frame_bytes, "max_frame_bytes"}, options_.array);
  } else {
    frames_ =
        std::make_unique<FrameReader>(framing, FrameOptions{options_.limits});
  }
}

void FrameSource::Expect(uint64_t size) {
  if (is_stream()) return;
  whole_.reserve(std::min<uint64_t>(
      size, MaxMessageBytes(SizeLimits(encoding_, options_.limits))));
}

absl::StatusOr<bool> FrameSource::Next() {
  if (!is_stream()) return ReadWhole();
  return ReadFromStream();
}

absl::Status FrameSource::Refill() {
  // Compressed input must not make us hold more than a parse of it may take.
  const MemoryBudget budget(options_.limits, meter_.bytes);
  const uint64_t held = position_ - held_from_;
  if (held / 2 > meter_.bytes && !budget.Allows(held)) return budget.Exceeded();
  DYNPB_ASSIGN_OR_RETURN(piece_, last_stage()->Read());
  position_ += piece_.size();
  at_end_ = piece_.empty();
  return absl::OkStatus();
}

absl::StatusOr<bool> FrameSource::ReadWhole() {
  if (at_end_) return false;
  const Limits limits = SizeLimits(encoding_, options_.limits);
  while (!at_end_) {
    DYNPB_RETURN_IF_ERROR(Refill());
    if (position_ > MaxMessageBytes(limits)) return TooLarge(limits);
    whole_.append(piece_);
  }
  const bool is_json = encoding_.format == Format::kJson;
  if (!options_.is_verbatim &&
      (is_json ? HoldsSeveralObjects(whole_, options_.array)
               : IsWireFormat(encoding_.format) && IsGrpcBody(whole_))) {
    StartCutting(is_json ? Framing::kLines : Framing::kGrpc);
    piece_ = whole_;
    at_end_ = false;
    return ReadFromStream();
  }
  frame_ = {whole_, /*compressed=*/false, /*number=*/1};
  return true;
}

absl::StatusOr<bool> FrameSource::ReadFromStream() {
  while (true) {
    DYNPB_ASSIGN_OR_RETURN(const bool found,
                           json_ != nullptr ? CutJson() : CutFrame());
    if (!found) {
      if (at_end_) return false;
      DYNPB_RETURN_IF_ERROR(Refill());
      continue;
    }
    held_from_ = position_ - piece_.size();
    DYNPB_RETURN_IF_ERROR(Locate(Unwrap()));
    if (!IsClosingFlags(flags_)) return true;
    const absl::StatusOr<CallStatus> call =
        ReadClosingFrame(flags_, frame_.payload);
    DYNPB_RETURN_IF_ERROR(Locate(call.status()));
    DYNPB_RETURN_IF_ERROR(on_closing_(*call));
  }
}

absl::StatusOr<bool> FrameSource::CutFrame() {
  FrameReader& reader = *frames_;
  if (at_end_) reader.Close();
  while (!reader.Next(&frame_)) {
    DYNPB_RETURN_IF_ERROR(reader.status());
    if (piece_.empty()) return false;
    reader.Feed(encoding_.framing == Framing::kGrpc
                    ? TakeGrpcPart()
                    : std::exchange(piece_, {}));
  }
  return true;
}

// The reader knows only gRPC's own flag, so it gets each prefix on its own, and
// without the others.
std::string_view FrameSource::TakeGrpcPart() {
  const auto take = [this](size_t most) {
    const std::string_view part = piece_.substr(0, most);
    piece_.remove_prefix(part.size());
    return part;
  };
  if (bytes_to_come_ > 0) {
    const std::string_view part = take(bytes_to_come_);
    bytes_to_come_ -= part.size();
    return part;
  }
  if (prefix_.size() == kGrpcPrefixBytes) prefix_.clear();
  const size_t start = prefix_.size();
  prefix_.append(take(kGrpcPrefixBytes - start));
  if (start == 0) {
    flags_ = prefix_[0];
    if (IsClosingFlags(flags_)) prefix_[0] &= 1;
  }
  if (prefix_.size() == kGrpcPrefixBytes) {
    bytes_to_come_ = GrpcFrameLength(prefix_);
  }
  return std::string_view{prefix_}.substr(start);
}

absl::StatusOr<bool> FrameSource::CutJson() {
  Frame value;
  const absl::StatusOr<bool> found = json_->Next(&piece_, at_end_, &value);
  if (!found.ok()) {
    return At(Cat("message ", frame_.number + 1), found.status());
  }
  if (*found) {
    frame_ = {value.payload, /*compressed=*/false, frame_.number + 1,
              position_ - piece_.size() - value.payload.size()};
  }
  return found;
}

absl::Status FrameSource::Unwrap() {
  if (IsArmor(encoding_.format) && encoding_.has_lines()) {
    DYNPB_ASSIGN_OR_RETURN(
        unwrapped_,
        TakeOffArmor(encoding_.format, frame_.payload, options_.limits));
    frame_.payload = unwrapped_;
  }
  absl::StatusOr<std::optional<std::string>> inflated =
      InflateMessage(frame_.payload, frame_.compressed, options_.limits);
  if (!inflated.ok()) {
    return options_.is_verbatim ? absl::OkStatus() : inflated.status();
  }
  if (std::optional<std::string>& bytes = *inflated; bytes.has_value()) {
    frame_.payload = unwrapped_ = *std::move(bytes);
  }
  frame_.compressed = false;
  return absl::OkStatus();
}

absl::Status FrameSource::Locate(const absl::Status& status) const {
  if (status.ok() || !is_stream()) return status;
  return At(Cat("message ", frame_.number, " (at byte ", frame_.offset, ")"),
            status);
}

}  // namespace dynpb::internal
