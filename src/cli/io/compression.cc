#include "src/cli/io/compression.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/gateway/framing/gzip.h"

namespace dynpb::internal {
namespace {

constexpr size_t kInflatedPieceBytes = size_t{256} << 10;
constexpr std::string_view kGzipStart = "\x1f\x8b";
constexpr char kZlibStart = '\x78';  // Deflate with the usual window.

constexpr struct {
  std::string_view start;
  const char* name;
  const char* tool;
} kOtherKinds[] = {
    {"\x28\xb5\x2f\xfd", "zstd", "unzstd"},
    {"\x04\x22\x4d\x18", "LZ4", "unlz4"},
    {"\xfd\x37zXZ", "xz", "unxz"},
    {"BZh91AY", "bzip2", "bunzip2"},
    {{"\xff\x06\0\0sNaPpY", 10}, "Snappy", "snzip -d"},
};

bool StartsAsZlib(std::string_view bytes) {
  return bytes.size() > 1 && bytes[0] == kZlibStart &&
         (kZlibStart << 8 | static_cast<uint8_t>(bytes[1])) % 31 == 0;
}

// Whether `bytes` inflates without a fault, up to its end if it `is_whole`.
bool Inflates(std::string_view bytes, bool is_whole) {
  Inflater inflater;
  std::string piece;
  do {
    piece.clear();
    if (!inflater.Inflate(&bytes, kInflatedPieceBytes, &piece).ok())
      return false;
  } while (piece.size() == kInflatedPieceBytes);
  return !is_whole || inflater.Finish().ok();
}

class InflatingStage final : public ByteStream {
 public:
  InflatingStage(ByteStream* source, size_t proof_bytes)
      : source_(source), proof_bytes_(proof_bytes) {}

  absl::StatusOr<std::string_view> Read() override {
    if (!is_compressed_.has_value()) {
      DYNPB_ASSIGN_OR_RETURN(is_compressed_, IsCompressed());
    }
    return is_compressed_ == true ? Inflate() : source_.Read();
  }

 private:
  // Asks for no more than it must, since a stream may be live.
  absl::StatusOr<bool> IsCompressed() {
    DYNPB_RETURN_IF_ERROR(source_.Gather(1));
    const char first = source_.seen().empty() ? '\0' : source_.seen()[0];
    if (first != kGzipStart[0] && first != kZlibStart) return false;
    DYNPB_RETURN_IF_ERROR(source_.Gather(2));
    if (!StartsAsZlib(source_.seen())) return IsGzip(source_.seen());
    while (Inflates(source_.seen(), source_.has_seen_all())) {
      const size_t size = source_.seen().size();
      if (source_.has_seen_all() || size >= proof_bytes_) return true;
      DYNPB_RETURN_IF_ERROR(source_.Gather(2 * size));
    }
    return false;
  }

  absl::StatusOr<std::string_view> Inflate() {
    piece_.clear();
    while (true) {
      // What came before a fault goes out first, and the fault then recurs.
      const absl::Status status =
          inflater_.Inflate(&unread_, kInflatedPieceBytes, &piece_);
      if (!piece_.empty()) return std::string_view{piece_};
      DYNPB_RETURN_IF_ERROR(status);
      DYNPB_ASSIGN_OR_RETURN(unread_, source_.Read());
      if (unread_.empty()) {
        DYNPB_RETURN_IF_ERROR(inflater_.Finish());
        return std::string_view();
      }
    }
  }

  Lookahead source_;
  size_t proof_bytes_;
  std::optional<bool> is_compressed_;
  Inflater inflater_;
  std::string_view unread_;
  std::string piece_;
};

absl::StatusOr<std::string> InflateWithin(std::string_view payload,
                                          const Limits& limits) {
  const auto [most, name] = std::min<std::pair<size_t, std::string_view>>(
      {{MaxMessageBytes(limits), "max_message_bytes"},
       {limits.max_frame_bytes, "max_frame_bytes"},
       {MemoryBudget(limits, payload.size()).limit(), "max_memory_bytes"}},
      [](const auto& a, const auto& b) { return a.first < b.first; });
  return Inflate(payload, most, name);
}

}  // namespace

bool IsGzip(std::string_view bytes) {
  return bytes.substr(0, kGzipStart.size()) == kGzipStart;
}

std::optional<std::string> NameOtherCompression(std::string_view bytes) {
  for (const auto& [start, name, tool] : kOtherKinds) {
    if (bytes.substr(0, start.size()) != start) continue;
    return Cat("the data is compressed with ", name,
               ", which dynpb does not read; ", tool, " does");
  }
  return std::nullopt;
}

std::unique_ptr<ByteStream> NewInflatingStage(ByteStream* source,
                                              size_t proof_bytes) {
  return std::make_unique<InflatingStage>(source, proof_bytes);
}

absl::StatusOr<std::optional<std::string>> InflateMessage(
    std::string_view payload, bool is_flagged, const Limits& limits) {
  const bool is_sure = is_flagged || IsGzip(payload);
  if (!is_sure && !StartsAsZlib(payload)) return std::nullopt;
  // Connect may flag a message that is empty.
  if (payload.empty()) return std::nullopt;
  absl::StatusOr<std::string> inflated = InflateWithin(payload, limits);
  if (inflated.ok()) return *std::move(inflated);
  if (absl::IsResourceExhausted(inflated.status())) return inflated.status();
  if (!is_sure) return std::nullopt;
  if (IsGzip(payload) || StartsAsZlib(payload)) return inflated.status();
  return Invalid(NameOtherCompression(payload).value_or(
      "the frame is compressed, but with neither gzip nor zlib; see the call's "
      "grpc-encoding"));
}

}  // namespace dynpb::internal
