// The pieces of HTTP's grammar that routes and calls share.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_HTTP_SYNTAX_H_
#define DYNPB_SRC_GATEWAY_ROUTES_HTTP_SYNTAX_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/strings/ascii.h"
#include "src/base/absl_view.h"
#include "src/base/unaligned.h"

namespace dynpb::internal {

inline constexpr std::string_view kJsonType = "application/json";

// The eight bytes at `text`, with their letters in lower case.
inline uint64_t LowerCaseWord(const char* text) {
  constexpr uint64_t kEach = 0x0101010101010101;
  const auto word = Load<uint64_t>(text);
  const uint64_t low = word & kEach * 0x7F;
  const uint64_t from_a = low + kEach * (0x80 - 'A');
  const uint64_t past_z = low + kEach * (0x7F - 'Z');
  return word | (from_a & ~past_z & ~word & kEach * 0x80) >> 2;
}

// Abseil's calls `tolower` for each byte, which was a fifth of a small call.
inline bool EqualsIgnoreCase(std::string_view a, std::string_view b) {
  constexpr size_t kWord = sizeof(uint64_t);
  if (a.size() != b.size()) return false;
  if (a.size() < kWord) {
    return std::equal(a.begin(), a.end(), b.begin(), [](uint8_t x, uint8_t y) {
      return absl::ascii_tolower(x) == absl::ascii_tolower(y);
    });
  }
  const size_t last = a.size() - kWord;
  for (size_t i = 0; i < last; i += kWord) {
    if (LowerCaseWord(&a[i]) != LowerCaseWord(&b[i])) return false;
  }
  return LowerCaseWord(&a[last]) == LowerCaseWord(&b[last]);
}

inline bool StartsWithIgnoreCase(std::string_view text,
                                 std::string_view start) {
  return EqualsIgnoreCase(text.substr(0, start.size()), start);
}

// Takes `start` off `text`, if it is there in any case.
inline bool TakePrefix(std::string_view* text, std::string_view start) {
  if (!StartsWithIgnoreCase(*text, start)) return false;
  text->remove_prefix(start.size());
  return true;
}

inline std::string_view Trimmed(std::string_view text) {
  return ToStd(absl::StripAsciiWhitespace(ToAbsl(text)));
}

// Text that cannot end its header or start another.
inline bool IsPrintable(std::string_view text) {
  uint8_t highest = 0;  // Without an early exit, the loop is vectorized.
  for (const char c : text) {
    highest = std::max(highest, static_cast<uint8_t>(c - ' '));
  }
  return highest <= '~' - ' ';
}

// Takes the text up to the next `separator` off `list`, and returns it trimmed.
inline std::string_view TakeItem(std::string_view* list, char separator = ',') {
  const std::string_view item = list->substr(0, list->find(separator));
  list->remove_prefix(std::min(item.size() + 1, list->size()));
  return Trimmed(item);
}

// A content type without its parameters.
inline std::string_view MediaType(std::string_view content_type) {
  return TakeItem(&content_type, ';');
}

inline bool IsMediaType(std::string_view content_type, std::string_view type) {
  return EqualsIgnoreCase(MediaType(content_type), type);
}

// The two parts of a request's target, without the "?" between them.
inline std::string_view PathOf(std::string_view target) {
  return target.substr(0, target.find('?'));
}
inline std::string_view QueryOf(std::string_view target) {
  return target.substr(std::min(PathOf(target).size() + 1, target.size()));
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_HTTP_SYNTAX_H_
