#include "dynpb/framing.h"

#include <algorithm>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "src/base/status.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/wire/varint.h"

namespace dynpb {
namespace {

using internal::Cat;
using internal::Invalid;
using internal::kGrpcPrefixBytes;

constexpr size_t kNowhere = std::string_view::npos;

// gRPC cannot state a longer length, and no message is as long.
size_t MaxFrameBytes(const FrameOptions& options) {
  return std::min<size_t>(options.limits.max_frame_bytes, UINT32_MAX);
}

absl::Status Oversized(size_t max_bytes) {
  return absl::ResourceExhaustedError(
      Cat("frame larger than max_frame_bytes (", max_bytes, ")"));
}

bool IsBlank(std::string_view line) {
  return line.find_first_not_of(" \t\r") == kNowhere;
}

// The length that `prefix` states, or nothing if more of it is to come.
std::optional<uint64_t> StatedLength(Framing framing, std::string_view prefix) {
  if (framing == Framing::kGrpc) {
    if (prefix.size() < kGrpcPrefixBytes) return std::nullopt;
    return internal::GrpcFrameLength(prefix);
  }
  uint64_t length = 0;
  if (internal::ReadVarint(prefix.data(), prefix.data() + prefix.size(),
                           &length) == nullptr) {
    return std::nullopt;
  }
  return length;
}

// What is wrong with `prefix`, given that only its last byte is new.
absl::Status CheckPrefix(Framing framing, std::string_view prefix) {
  const auto last = static_cast<uint8_t>(prefix.back());
  if (last <= 1) return absl::OkStatus();
  if (framing == Framing::kGrpc && prefix.size() == 1) {
    return Invalid("a gRPC frame starts with 0x00 or 0x01, not ",
                   absl::StrFormat("0x%02x", last));
  }
  if (prefix.size() == internal::kMaxVarintBytes) {
    return Invalid("the length prefix is an over-long varint");
  }
  return absl::OkStatus();
}

}  // namespace

FrameReader::FrameReader(Framing framing, const FrameOptions& options)
    : framing_(framing), max_bytes_(MaxFrameBytes(options)) {}

void FrameReader::Feed(std::string_view piece) {
  if (!status_.ok()) return;
  if (closed_ || !piece_.empty()) {
    status_ = absl::FailedPreconditionError(
        closed_ ? "Feed after Close" : "Feed before Next returned false");
  }
  piece_ = piece;
}

bool FrameReader::Next(Frame* frame) {
  if (!status_.ok()) return false;
  if (std::exchange(buffer_is_lent_, false)) buffer_.clear();
  std::string_view payload;
  // After an exception the reader has lost its place. This error takes no
  // memory.
  absl::Cleanup give_up = [this] {
    status_ = absl::ResourceExhaustedError("");
    buffer_.clear();
  };
  const bool is_whole =
      framing_ == Framing::kLines ? NextLine(&payload) : NextPrefixed(&payload);
  std::move(give_up).Cancel();
  if (!is_whole) return false;
  *frame = {payload, framing_ == Framing::kGrpc && prefix_[0] == 1,
            ++frames_read_, offset_};
  offset_ = position_;
  prefix_.clear();
  size_.reset();
  return true;
}

bool FrameReader::NextPrefixed(std::string_view* payload) {
  if (!size_.has_value() && !ReadPrefix()) return false;
  const size_t missing = *size_ - buffer_.size();
  if (piece_.size() >= missing) {
    *payload = Complete(Take(missing));
    return true;
  }
  // The buffer grows with the bytes that arrive, not with the length claimed.
  buffer_.append(Take(piece_.size()));
  if (!closed_) return false;
  return Fail(Invalid("the stream ends after ", buffer_.size(), " of its ",
                      *size_, " bytes"));
}

bool FrameReader::ReadPrefix() {
  while (!piece_.empty()) {
    // Only the first byte of a gRPC prefix can be wrong.
    if (framing_ == Framing::kGrpc && !prefix_.empty()) {
      prefix_.append(
          Take(std::min(kGrpcPrefixBytes - prefix_.size(), piece_.size())));
    } else {
      prefix_.push_back(Take(1)[0]);
    }
    if (absl::Status status = CheckPrefix(framing_, prefix_); !status.ok()) {
      return Fail(status);
    }
    const std::optional<uint64_t> length = StatedLength(framing_, prefix_);
    if (!length.has_value()) continue;
    if (*length > max_bytes_) return Fail(Oversized(max_bytes_));
    size_ = *length;
    return true;
  }
  if (!closed_ || prefix_.empty()) return false;
  return Fail(Invalid("the stream ends inside its length prefix"));
}

bool FrameReader::NextLine(std::string_view* payload) {
  while (!piece_.empty() || (closed_ && !buffer_.empty())) {
    const size_t end = piece_.find('\n');
    const std::string_view part = Take(std::min(end, piece_.size()));
    // A CR at the end is, or may yet prove to be, part of the line break.
    const std::string_view tail = part.empty() ? buffer_ : part;
    const size_t size = buffer_.size() + part.size() -
                        (!tail.empty() && tail.back() == '\r' ? 1 : 0);
    if (size > max_bytes_) return Fail(Oversized(max_bytes_));
    if (end == kNowhere && !closed_) {
      buffer_.append(part);
      break;
    }
    if (end != kNowhere) Take(1);
    if (!IsBlank(part) || !IsBlank(buffer_)) {
      *payload = Complete(part).substr(0, size);
      return true;
    }
    buffer_.clear();
    offset_ = position_;
  }
  return false;
}

std::string_view FrameReader::Take(size_t size) {
  const std::string_view taken = piece_.substr(0, size);
  piece_.remove_prefix(size);
  position_ += size;
  return taken;
}

// The whole payload, copied only if it came in several pieces.
std::string_view FrameReader::Complete(std::string_view last_part) {
  if (buffer_.empty()) return last_part;
  buffer_is_lent_ = true;
  return buffer_.append(last_part);
}

bool FrameReader::Fail(const absl::Status& cause) {
  status_ = internal::At(
      Cat("message ", frames_read_ + 1, " (at byte ", offset_, ")"), cause);
  return false;
}

FrameWriter::FrameWriter(Framing framing, const FrameOptions& options)
    : framing_(framing), max_bytes_(MaxFrameBytes(options)) {}

absl::Status FrameWriter::Append(std::string_view piece) {
  const bool fits = pieces_size_ + piece.size() <= max_bytes_;
  if (fits) pieces_.append(piece);
  pieces_size_ += piece.size();
  return fits ? absl::OkStatus() : Oversized(max_bytes_);
}

absl::Status FrameWriter::Write(const Frame& frame, std::string* out) {
  const absl::Cleanup forget = [this] {
    pieces_.clear();
    pieces_size_ = 0;
  };
  absl::Status status = Check(frame);
  if (status.ok()) {
    const size_t size = pieces_.size() + frame.payload.size();
    // With the room taken first, no exception leaves a part of the frame.
    internal::ReserveMore(internal::kMaxVarintBytes + size, *out);
    if (framing_ == Framing::kDelimited) internal::AppendVarint(size, out);
    if (framing_ == Framing::kGrpc) {
      internal::AppendGrpcPrefix(frame.compressed ? 1 : 0, size, *out);
    }
    out->append(pieces_).append(frame.payload);
    if (framing_ == Framing::kLines) out->push_back('\n');
  }
  return status;
}

absl::Status FrameWriter::Check(const Frame& frame) const {
  if (pieces_size_ + frame.payload.size() > max_bytes_) {
    return Oversized(max_bytes_);
  }
  if (frame.compressed && framing_ != Framing::kGrpc) {
    return Invalid("only a gRPC frame can be marked as compressed");
  }
  if (framing_ != Framing::kLines) return absl::OkStatus();
  for (const std::string_view part :
       {std::string_view{pieces_}, frame.payload}) {
    if (part.find('\n') != kNowhere || part.find('\r') != kNowhere) {
      return Invalid("a message with a line break cannot be one line");
    }
  }
  if (IsBlank(pieces_) && IsBlank(frame.payload)) {
    return Invalid("a blank message cannot be a line: readers would skip it");
  }
  return absl::OkStatus();
}

}  // namespace dynpb
