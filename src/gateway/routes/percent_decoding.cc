#include "src/gateway/routes/percent_decoding.h"

#include <charconv>
#include <cstddef>

#include "absl/strings/match.h"
#include "src/base/status.h"

namespace dynpb::internal {

absl::StatusOr<std::string> PercentDecode(std::string_view text, UrlPart part) {
  constexpr size_t kEscapeSize = 3;
  const bool has_spaces =
      part == UrlPart::kQuery && absl::StrContains(ToAbsl(text), '+');
  if (!has_spaces && !absl::StrContains(ToAbsl(text), '%'))
    return std::string(text);
  std::string decoded;
  decoded.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      decoded += text[i] == '+' && part == UrlPart::kQuery ? ' ' : text[i];
      continue;
    }
    const std::string_view escape = text.substr(i, kEscapeSize);
    const char* end = escape.data() + escape.size();
    uint8_t byte = 0;
    if (escape.size() != kEscapeSize ||
        std::from_chars(escape.data() + 1, end, byte, 16).ptr != end) {
      return Invalid("malformed percent-escape ", Quoted(escape));
    }
    if (byte == '/' && part == UrlPart::kSegments) {
      decoded += escape;
    } else {
      decoded += static_cast<char>(byte);
    }
    i += kEscapeSize - 1;
  }
  return decoded;
}

}  // namespace dynpb::internal
