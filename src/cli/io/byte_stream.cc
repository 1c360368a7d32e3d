#include "src/cli/io/byte_stream.h"

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/cli/io/armor.h"
#include "src/cli/io/pasted/forms.h"
#include "src/cli/io/text_decoder.h"

namespace dynpb::internal {
namespace {

// `Decoder` takes pieces, the last of them marked.
template <typename Decoder>
class DecodingStage final : public ByteStream {
 public:
  DecodingStage(ByteStream* source, Decoder decoder)
      : source_(*source), decoder_(std::move(decoder)) {}

  absl::StatusOr<std::string_view> Read() override {
    std::string_view decoded;
    while (decoded.empty() && !at_end_) {
      DYNPB_ASSIGN_OR_RETURN(const std::string_view piece, source_.Read());
      at_end_ = piece.empty();
      DYNPB_ASSIGN_OR_RETURN(decoded, decoder_.Decode(piece, at_end_));
    }
    return decoded;
  }

 private:
  ByteStream& source_;
  Decoder decoder_;
  bool at_end_ = false;
};

class HexStage final : public ByteStream {
 public:
  HexStage(ByteStream* source, bool may_be_live, const Limits& limits)
      : text_(source), may_be_live_(may_be_live), limits_(limits) {}

  absl::StatusOr<std::string_view> Read() override {
    if (bytes_ == nullptr) DYNPB_RETURN_IF_ERROR(Start());
    return bytes_->Read();
  }

 private:
  absl::Status Start() {
    DYNPB_ASSIGN_OR_RETURN(const bool is_plain, StartsPlain());
    if (is_plain) {
      bytes_ = std::make_unique<DecodingStage<ArmorDecoder>>(
          &text_, ArmorDecoder(Format::kHex));
      return absl::OkStatus();
    }
    DYNPB_RETURN_IF_ERROR(text_.Gather(MaxMessageBytes(Limits())));
    if (!text_.has_seen_all()) return TooLarge(Limits());
    DYNPB_ASSIGN_OR_RETURN(pasted_, ReadPasted(text_.seen(), limits_));
    bytes_ = std::make_unique<MemoryStream>(pasted_);
    return absl::OkStatus();
  }

  // A live stream cannot wait for more than its first piece.
  absl::StatusOr<bool> StartsPlain() {
    constexpr size_t kEnoughToTell = size_t{1} << 20;
    DYNPB_RETURN_IF_ERROR(text_.Gather(1));
    if (may_be_live_ && FindPastedForm(text_.seen()) == nullptr &&
        ArmorDecoder(Format::kHex).Decode(text_.seen(), /*last=*/false).ok()) {
      return true;
    }
    DYNPB_RETURN_IF_ERROR(text_.Gather(kEnoughToTell));
    // A byte that is cut in two at the end must not count against plain hex.
    return !text_.has_seen_all() && FindPastedForm(WholeWords()) == nullptr;
  }

  std::string_view WholeWords() const {
    const std::string_view seen = text_.seen();
    return seen.substr(0, seen.find_last_of(" \n,\\"));
  }

  Lookahead text_;
  bool may_be_live_;
  Limits limits_;
  std::string pasted_;
  std::unique_ptr<ByteStream> bytes_;
};

}  // namespace

absl::Status Lookahead::Gather(size_t size) {
  while (seen_.size() < size && !has_seen_all_) {
    DYNPB_ASSIGN_OR_RETURN(const std::string_view piece, source_.Read());
    has_seen_all_ = piece.empty();
    seen_.append(piece);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string_view> Lookahead::Read() {
  if (!std::exchange(is_passed_on_, true) && !seen_.empty()) return seen();
  return source_.Read();
}

std::unique_ptr<ByteStream> NewTextStage(ByteStream* source) {
  return std::make_unique<DecodingStage<TextDecoder>>(source, TextDecoder());
}

std::unique_ptr<ByteStream> NewArmorStage(ByteStream* source,
                                          const Encoding& encoding,
                                          const Limits& limits) {
  if (encoding.format == Format::kHex) {
    return std::make_unique<HexStage>(source, encoding.framing.has_value(),
                                      limits);
  }
  return std::make_unique<DecodingStage<ArmorDecoder>>(
      source, ArmorDecoder(encoding.format));
}

}  // namespace dynpb::internal
