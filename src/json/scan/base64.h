// Base64 between raw buffers. Abseil's needs a string for each value, and takes
// only one alphabet at a time.

#ifndef DYNPB_SRC_JSON_SCAN_BASE64_H_
#define DYNPB_SRC_JSON_SCAN_BASE64_H_

#include <cstddef>
#include <string_view>

#include "src/base/cpu.h"

namespace dynpb::internal::json {

constexpr size_t Base64Size(size_t size) { return (size + 2) / 3 * 4; }

inline std::string_view WithoutPadding(std::string_view text) {
  if (!text.empty() && text.size() % 4 == 0 && text.back() == '=') {
    text.remove_suffix(text[text.size() - 2] == '=' ? 2 : 1);
  }
  return text;
}

// Writes `Base64Size` characters of the standard alphabet, with padding.
char* EncodeBase64(std::string_view bytes, char* out,
                   CpuLevel level = BestCpuLevel());

// Takes the standard and the URL-safe alphabet, with or without padding. `out`
// has room for `text.size()` bytes. Returns the end, or null for invalid text.
char* DecodeBase64(std::string_view text, char* out,
                   CpuLevel level = BestCpuLevel());

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_BASE64_H_
