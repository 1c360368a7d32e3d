#include "src/cli/io/armor.h"

#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "src/base/status.h"
#include "src/protoscope/word.h"

namespace dynpb::internal {
namespace {

absl::Status Unexpected(char c, std::string_view armor) {
  return Invalid(Quoted({&c, 1}), " is not ", armor);
}

}  // namespace

absl::StatusOr<std::string_view> ArmorDecoder::Decode(std::string_view piece,
                                                      bool last) {
  const bool hex = armor_ == Format::kHex;
  bytes_.clear();
  for (const char c : piece) {
    DYNPB_RETURN_IF_ERROR(Locate(hex ? AddHex(c) : AddBase64(c)));
    line_ += c == '\n' ? 1 : 0;
    column_ = c == '\n' ? 1 : column_ + 1;
  }
  if (last) {
    DYNPB_RETURN_IF_ERROR(Locate(hex ? AddHex(' ') : AddBase64('=')));
  } else if (!hex) {
    DYNPB_RETURN_IF_ERROR(Locate(DecodeBase64(digits_.size() / 4 * 4)));
  }
  return std::string_view{bytes_};
}

absl::Status ArmorDecoder::AddHex(char c) {
  if (absl::ascii_tolower(c) == 'x' && (after_backslash_ || digits_ == "0")) {
    after_backslash_ = false;
    digits_.clear();
    digits_since_prefix_ = 0;
    return absl::OkStatus();
  }
  if (after_backslash_) return Invalid("expected \"x\" after the backslash");
  if (absl::ascii_isxdigit(c)) {
    digits_.push_back(c);
    if (digits_since_prefix_.has_value()) ++*digits_since_prefix_;
    if (digits_.size() == 2) {
      bytes_.push_back(static_cast<char>(*ParseDigits<uint8_t>(digits_, 16)));
      digits_.clear();
    }
    return absl::OkStatus();
  }
  // A tool that wraps long lines may cut a byte in two.
  if ((c == '\n' || c == '\r') && digits_since_prefix_ != 1) {
    return absl::OkStatus();
  }
  after_backslash_ = c == '\\';
  if (!absl::ascii_isspace(c) && c != '\\' && c != ',' && c != ':' &&
      c != '-') {
    return Unexpected(c, "hex");
  }
  return EndHexWord();
}

absl::Status ArmorDecoder::EndHexWord() {
  if (digits_since_prefix_ == 1) {
    bytes_.push_back(static_cast<char>(*ParseDigits<uint8_t>(digits_, 16)));
    digits_.clear();
  }
  digits_since_prefix_.reset();
  if (digits_.empty()) return absl::OkStatus();
  return Invalid("an odd number of hex digits ends here");
}

absl::Status ArmorDecoder::AddBase64(char c) {
  if (c == '=') return DecodeBase64(digits_.size());
  if (c == '-') c = '+';
  if (c == '_') c = '/';
  if (absl::ascii_isalnum(c) || c == '+' || c == '/') {
    digits_.push_back(c);
  } else if (!absl::ascii_isspace(c)) {
    return Unexpected(c, "base64");
  }
  return absl::OkStatus();
}

absl::Status ArmorDecoder::DecodeBase64(size_t count) {
  std::string decoded;
  if (!absl::Base64Unescape({digits_.data(), count}, &decoded)) {
    return Invalid("the base64 is cut short: its last character is left over");
  }
  bytes_ += decoded;
  digits_.erase(0, count);
  return absl::OkStatus();
}

absl::Status ArmorDecoder::Locate(const absl::Status& status) const {
  return status.ok() ? status : At(Cat(line_, ":", column_), status);
}

std::string_view ArmorEncoder::Encode(std::string_view piece, bool last) {
  if (armor_ == Format::kHex) {
    text_ = absl::BytesToHexString(ToAbsl(piece));
    return text_;
  }
  bytes_.append(piece);
  const size_t count = last ? bytes_.size() : bytes_.size() / 3 * 3;
  text_ = absl::Base64Escape({bytes_.data(), count});
  bytes_.erase(0, count);
  return text_;
}

}  // namespace dynpb::internal
