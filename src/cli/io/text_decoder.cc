#include "src/cli/io/text_decoder.h"

#include "src/base/status.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

// The wider come first, since their start also reads as UTF-16.
constexpr std::string_view kWideMarks[] = {
    {"\xff\xfe\0\0", 4}, {"\0\0\xfe\xff", 4}, "\xff\xfe", "\xfe\xff"};
constexpr size_t kLongestMark = 4;

// A file is in the encoding whose mark would not change its first character.
std::string_view MarkOf(std::string_view file) {
  for (const std::string_view mark : kWideMarks) {
    const std::string_view unit = file.substr(0, mark.size());
    if (unit == mark) return mark;
    std::string plain;
    std::string marked;
    if (DecodeTextFile(unit, &plain).value_or("").size() == 1 &&
        plain.size() == 1 &&
        DecodeTextFile(Cat(mark, unit), &marked).value_or("") == plain) {
      return mark;
    }
  }
  return "";
}

}  // namespace

absl::StatusOr<std::string_view> TextDecoder::Decode(std::string_view piece,
                                                     bool last) {
  if (mark_.has_value() && mark_->empty()) return piece;
  pending_.append(piece);
  if (!mark_.has_value()) {
    const bool is_whole_line = pending_.size() > 1 && pending_.back() == '\n';
    if (pending_.size() < kLongestMark && !is_whole_line && !last) return "";
    mark_ = MarkOf(pending_);
    if (mark_->empty()) return DecodeTextFile(pending_, &text_);
    if (pending_.compare(0, mark_->size(), *mark_) == 0) {
      pending_.erase(0, mark_->size());
    }
  }
  return DecodeWide(last);
}

// Decodes the whole characters in `pending_` as if they were a file.
absl::StatusOr<std::string_view> TextDecoder::DecodeWide(bool last) {
  const size_t unit = mark_->size();
  size_t size = last ? pending_.size() : pending_.size() / unit * unit;
  if (!last && unit == 2 && size > 0) {
    const char high_byte = pending_[size - (mark_->front() == '\xff' ? 1 : 2)];
    if ((high_byte & 0xFC) == 0xD8) size -= unit;  // Half a surrogate pair.
  }
  const absl::StatusOr<std::string_view> text = DecodeTextFile(
      Cat(*mark_, std::string_view{pending_}.substr(0, size)), &text_);
  pending_.erase(0, size);
  if (text.ok()) return text;
  return Invalid("the input starts as UTF-", unit * 8,
                 ", but is invalid as that");
}

}  // namespace dynpb::internal
