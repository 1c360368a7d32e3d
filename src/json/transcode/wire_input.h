// Lets wide loads start anywhere in an input that has no padding.

#ifndef DYNPB_SRC_JSON_TRANSCODE_WIRE_INPUT_H_
#define DYNPB_SRC_JSON_TRANSCODE_WIRE_INPUT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/optimization.h"
#include "src/json/scan/padded_text.h"

namespace dynpb::internal::json {

// It keeps a padded copy of only the last bytes, so a large input costs no more
// than a small one. An address outside the input is left as it is.
class WireInput {
 public:
  explicit WireInput(std::string_view bytes)
      : bytes_(bytes), tail_size_(std::min(bytes.size(), kPadding)) {
    const std::string_view tail = bytes.substr(bytes.size() - tail_size_);
    tail_start_ = reinterpret_cast<uintptr_t>(tail.data());
    // A copy of a constant size takes no call.
    if (ABSL_PREDICT_TRUE(tail_size_ == kPadding)) {
      CopyPadded({tail.data(), kPadding}, tail_);
    } else {
      CopyPadded(tail, tail_);
    }
  }

  const char* begin() const { return bytes_.data(); }
  const char* end() const { return bytes_.data() + bytes_.size(); }

  // The same bytes as at `p`, where `kPadding` of them may be read.
  const char* Padded(const char* p) const {
    const uintptr_t offset = reinterpret_cast<uintptr_t>(p) - tail_start_;
    return offset <= tail_size_ ? tail_ + offset : p;
  }

  // A part at the start of `text`, after which `kPadding` bytes may be read.
  std::string_view PaddedStart(std::string_view text) const {
    const auto start = reinterpret_cast<uintptr_t>(text.data());
    return start < tail_start_
               ? text.substr(0, tail_start_ - start)
               : std::string_view(Padded(text.data()), text.size());
  }

 private:
  std::string_view bytes_;
  size_t tail_size_;
  uintptr_t tail_start_;
  char tail_[2 * kPadding];
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_WIRE_INPUT_H_
