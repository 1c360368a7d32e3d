// The splitters that undo an encoding of the whole body: gzip, and base64.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/escaping.h"
#include "src/base/status.h"
#include "src/gateway/framing/gzip.h"
#include "src/gateway/framing/splitter.h"

namespace dynpb::internal {
namespace {

constexpr size_t kBlockSize = size_t{16} << 10;

// A decoder has `Decode`, which appends up to about a block, and nothing only
// if it has read all of the input, and `Finish`, which checks the end.
template <typename Decoder>
class DecodingSplitter final : public Splitter {
 public:
  explicit DecodingSplitter(std::unique_ptr<Splitter> inner)
      : inner_(std::move(inner)) {}

  absl::StatusOr<bool> Next(std::string_view* input, bool is_last,
                            Frame* message) override {
    while (true) {
      absl::StatusOr<bool> found = inner_->Next(&unread_, is_ended_, message);
      if (!found.ok() || *found || is_ended_) return found;
      // What came before a fault counts, as it would in a piece of its own.
      DYNPB_RETURN_IF_ERROR(fault_);
      block_.clear();
      fault_ = decoder_.Decode(input, &block_);
      unread_ = block_;
      if (!block_.empty() || !fault_.ok()) continue;
      if (!is_last) return false;
      DYNPB_RETURN_IF_ERROR(decoder_.Finish());
      is_ended_ = true;
    }
  }

 private:
  std::unique_ptr<Splitter> inner_;
  Decoder decoder_;
  std::string block_;
  std::string_view unread_;  // Of `block_`.
  absl::Status fault_;       // Of the input that follows `block_`.
  bool is_ended_ = false;
};

class GzipDecoder {
 public:
  absl::Status Decode(std::string_view* input, std::string* out) {
    has_input_ |= !input->empty();
    return inflater_.Inflate(input, kBlockSize, out);
  }

  absl::Status Finish() const {
    return has_input_ ? inflater_.Finish() : absl::OkStatus();
  }

 private:
  Inflater inflater_;
  bool has_input_ = false;
};

class Base64Decoder {
 public:
  absl::Status Decode(std::string_view* input, std::string* out) {
    while (!input->empty() && out->size() < kBlockSize) {
      if (group_.empty() && !is_faulty_) {
        // Whole groups, up to one with padding.
        const std::string_view block = input->substr(0, kBlockSize);
        const size_t plain = std::min(block.find('='), block.size());
        const size_t size = plain - plain % kGroupSize;
        is_faulty_ = !Append(block.substr(0, size), out);
        if (!is_faulty_) input->remove_prefix(size);
      }
      const std::string_view part =
          input->substr(0, kGroupSize - group_.size());
      input->remove_prefix(part.size());
      if (group_.append(part).size() < kGroupSize) break;
      if (!Append(group_, out)) return Invalid("the body is not base64");
      group_.clear();
    }
    return absl::OkStatus();
  }

  absl::Status Finish() const {
    if (group_.empty()) return absl::OkStatus();
    return Invalid("the body's base64 is cut short");
  }

 private:
  static constexpr size_t kGroupSize = 4;

  // Abseil would skip white space, and so lose the place of the groups.
  bool Append(std::string_view text, std::string* out) {
    if (std::any_of(text.begin(), text.end(),
                    [](char c) { return c <= ' ' || c == '.'; }) ||
        !absl::Base64Unescape(ToAbsl(text), &decoded_)) {
      return false;
    }
    out->append(decoded_);
    return true;
  }

  std::string group_;  // One that is not whole yet.
  std::string decoded_;
  bool is_faulty_ = false;  // If so, each group is read alone up to the fault.
};

}  // namespace

std::unique_ptr<Splitter> NewInflatingSplitter(
    std::unique_ptr<Splitter> inner) {
  return std::make_unique<DecodingSplitter<GzipDecoder>>(std::move(inner));
}

std::unique_ptr<Splitter> NewBase64Splitter(std::unique_ptr<Splitter> inner) {
  return std::make_unique<DecodingSplitter<Base64Decoder>>(std::move(inner));
}

}  // namespace dynpb::internal
