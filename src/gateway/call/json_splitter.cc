#include "src/gateway/call/json_splitter.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "src/base/status.h"
#include "src/gateway/routes/json_text.h"
#include "src/json/scan/padded_text.h"

namespace dynpb::internal {
namespace {

class JsonSplitter final : public Splitter {
 public:
  JsonSplitter(SizeCap cap, OuterArray array) : cap_(cap), array_(array) {}

  absl::StatusOr<bool> Next(std::string_view* input, bool is_last,
                            Frame* message) override {
    if (!value_.has_value()) {
      DYNPB_RETURN_IF_ERROR(FindValue(input));
      if (!value_.has_value()) {
        if (is_last) DYNPB_RETURN_IF_ERROR(CheckEnd());
        return false;
      }
      buffer_.clear();
    }
    const std::optional<size_t> end = value_->Scan(*input);
    const std::string_view part = input->substr(0, end.value_or(input->size()));
    input->remove_prefix(part.size());
    if (part.size() > cap_.bytes - buffer_.size()) return cap_.Exceeded();
    // At the end, the parser says what a value that is cut short lacks.
    if (!end.has_value() && !is_last) {
      buffer_.append(part);
      return false;
    }
    message->payload = buffer_.empty() ? part : buffer_.append(part);
    value_.reset();
    return true;
  }

 private:
  // What has been read last, outside the values.
  enum class Place : uint8_t {
    kStart,
    kInRow,  // Values without an array.
    kOpenBracket,
    kElement,
    kComma,
    kCloseBracket,
  };

  // Reads up to the first character of a value, and then sets `value_`.
  absl::Status FindValue(std::string_view* input) {
    for (; !input->empty(); input->remove_prefix(1)) {
      const char c = input->front();
      if (mark_size_ < kByteOrderMark.size()) {
        if (c == kByteOrderMark[mark_size_]) {
          ++mark_size_;
          continue;
        }
        if (mark_size_ > 0) return Invalid("the body is not JSON");
        mark_size_ = kByteOrderMark.size();
      }
      if (json::IsSpace(c)) {
        // Or else compressed white space would meet no cap at all.
        if (++space_size_ > cap_.bytes) return cap_.Exceeded();
        continue;
      }
      space_size_ = 0;
      if (TakePunctuation(c)) continue;
      if (place_ == Place::kElement) {
        return Invalid(R"(expected "," or "]" after a message)");
      }
      if (place_ == Place::kCloseBracket) {
        return Invalid("text follows the array of messages");
      }
      const bool is_row = place_ == Place::kStart || place_ == Place::kInRow;
      place_ = is_row ? Place::kInRow : Place::kElement;
      value_.emplace();
      break;
    }
    return absl::OkStatus();
  }

  bool TakePunctuation(char c) {
    if (c == '[' && place_ == Place::kStart &&
        array_ == OuterArray::kHoldsMessages) {
      place_ = Place::kOpenBracket;
    } else if (c == ',' && place_ == Place::kElement) {
      place_ = Place::kComma;
    } else if (c == ']' &&
               (place_ == Place::kOpenBracket || place_ == Place::kElement)) {
      place_ = Place::kCloseBracket;
    } else {
      return false;
    }
    return true;
  }

  absl::Status CheckEnd() const {
    if (mark_size_ % kByteOrderMark.size() != 0) {
      return Invalid("the body is not JSON");
    }
    if (place_ == Place::kStart || place_ == Place::kInRow ||
        place_ == Place::kCloseBracket) {
      return absl::OkStatus();
    }
    return Invalid("the array of messages is not closed");
  }

  SizeCap cap_;
  OuterArray array_;
  size_t mark_size_ = 0;   // How much of a byte order mark can no longer come.
  size_t space_size_ = 0;  // Of the run of white space that is being read.
  Place place_ = Place::kStart;
  std::optional<JsonValueScanner> value_;  // Set while one is being read.
  std::string buffer_;                     // Its text from earlier pieces.
};

}  // namespace

std::unique_ptr<Splitter> NewJsonSplitter(SizeCap cap, OuterArray array) {
  return std::make_unique<JsonSplitter>(cap, array);
}

}  // namespace dynpb::internal
