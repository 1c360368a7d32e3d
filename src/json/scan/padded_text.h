// Finds the ends of JSON's tokens, for both readers.
//
// They read a copy of the input that is followed by zeros. A zero ends every
// token, so nothing here needs to know where the text ends, and a wide load
// from any place in it stays inside the copy.

#ifndef DYNPB_SRC_JSON_SCAN_PADDED_TEXT_H_
#define DYNPB_SRC_JSON_SCAN_PADDED_TEXT_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/json/scan/chunk.h"

namespace dynpb::internal::json {

inline constexpr size_t kPadding = 2 * Chunk::kSize;

// `out` has room for `kPadding` more bytes than `text` has.
inline std::string_view CopyPadded(std::string_view text, char* out) {
  std::memset(out + text.copy(out, text.size()), 0, kPadding);
  return {out, text.size()};
}

inline std::string_view Between(const char* begin, const char* end) {
  return {begin, static_cast<size_t>(end - begin)};
}

inline bool StartsWith(const char* p, std::string_view word) {
  return std::memcmp(p, word.data(), word.size()) == 0;
}

constexpr bool IsSpace(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

constexpr bool IsVisible(char c) { return static_cast<uint8_t>(c) > ' '; }

const char* SkipAnySpace(const char* p);

// The first character from `p` on that is not white space.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline const char* SkipSpace(const char* p) {
  if (ABSL_PREDICT_TRUE(IsVisible(p[0]))) return p;
  return p[0] == ' ' && IsVisible(p[1]) ? p + 1 : SkipAnySpace(p);
}

// The first quote, backslash or control character from `p` on.
inline const char* FindStringStop(const char* p) {
  for (;; p += Chunk::kSize) {
    const uint32_t stops = Chunk(p).NeedEscape();
    if (ABSL_PREDICT_TRUE(stops != 0)) return p + __builtin_ctz(stops);
  }
}

// The quote that closes the string in which `p` is, or null if a control
// character or the end comes first. Escapes are passed over unchecked.
const char* FindStringEnd(const char* p);

// The first character from `p` on that no number has.
inline const char* FindNumberEnd(const char* p) {
  for (;; p += Chunk::kSize) {
    const uint32_t stops = Chunk(p).NotNumeric();
    if (ABSL_PREDICT_TRUE(stops != 0)) return p + __builtin_ctz(stops);
  }
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_PADDED_TEXT_H_
