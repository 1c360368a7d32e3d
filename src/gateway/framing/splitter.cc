#include "src/gateway/framing/splitter.h"

#include <string>
#include <utility>

#include "src/base/status.h"

namespace dynpb::internal {
namespace {

class WholeBodySplitter final : public Splitter {
 public:
  explicit WholeBodySplitter(SizeCap cap) : cap_(cap) {}

  absl::StatusOr<bool> Next(std::string_view* input, bool is_last,
                            Frame* message) override {
    if (input->size() > cap_.bytes - body_.size()) return cap_.Exceeded();
    body_.append(std::exchange(*input, {}));
    message->payload = body_;
    return is_last && !std::exchange(is_given_, true);
  }

 private:
  SizeCap cap_;
  std::string body_;
  bool is_given_ = false;
};

class FixedSizeSplitter final : public Splitter {
 public:
  explicit FixedSizeSplitter(size_t size) : size_(size) {}

  absl::StatusOr<bool> Next(std::string_view* input, bool is_last,
                            Frame* message) override {
    if (std::exchange(is_lent_, false)) buffer_.clear();
    const std::string_view taken = input->substr(0, size_ - buffer_.size());
    input->remove_prefix(taken.size());
    message->payload = buffer_.append(taken);
    is_lent_ = buffer_.size() == size_ ||
               (is_last && (!buffer_.empty() || !has_given_any_));
    has_given_any_ |= is_lent_;
    return is_lent_;
  }

 private:
  size_t size_;
  std::string buffer_;
  bool is_lent_ = false;
  bool has_given_any_ = false;
};

}  // namespace

class GrpcSplitter final : public Splitter {
 public:
  explicit GrpcSplitter(SizeCap cap)
      : cap_(cap), reader_(Framing::kGrpc, Options(cap)) {}

  absl::StatusOr<bool> Next(std::string_view* input, bool is_last,
                            Frame* message) override {
    if (!input->empty()) reader_.Feed(*input);
    const bool has_message = reader_.Next(message);
    *input = std::exchange(reader_.piece_, {});  // It is fed again later.
    if (has_message) return true;
    if (is_last) {
      reader_.Close();
      if (reader_.Next(message)) return true;
    }
    if (reader_.status().ok()) return false;
    return absl::IsResourceExhausted(reader_.status()) ? cap_.Exceeded()
                                                       : reader_.status();
  }

 private:
  static FrameOptions Options(SizeCap cap) {
    FrameOptions options;
    options.limits.max_frame_bytes = cap.bytes;
    return options;
  }

  SizeCap cap_;
  FrameReader reader_;
};

absl::Status SizeCap::Exceeded() const {
  return absl::ResourceExhaustedError(
      Cat("the message is larger than ", name, " (", bytes, ")"));
}

std::unique_ptr<Splitter> NewWholeBodySplitter(SizeCap cap) {
  return std::make_unique<WholeBodySplitter>(cap);
}

std::unique_ptr<Splitter> NewFixedSizeSplitter(size_t size) {
  return std::make_unique<FixedSizeSplitter>(size);
}

std::unique_ptr<Splitter> NewGrpcSplitter(SizeCap cap) {
  return std::make_unique<GrpcSplitter>(cap);
}

}  // namespace dynpb::internal
