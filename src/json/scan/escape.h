// Writes JSON strings, and reads their escapes.

#ifndef DYNPB_SRC_JSON_SCAN_ESCAPE_H_
#define DYNPB_SRC_JSON_SCAN_ESCAPE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "src/base/cpu.h"
#include "src/json/scan/text_buffer.h"
#include "src/wire/varint.h"

namespace dynpb::internal::json {

inline constexpr size_t kMaxEscapeSize = 6;  // As in \u001f.

inline constexpr std::string_view kHexDigits = "0123456789abcdef";

// The value of a hex digit of either case, or -1 for any other byte.
inline int HexValue(char digit) {
  if (digit >= '0' && digit <= '9') return digit - '0';
  const int letter = digit | 0x20;
  return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

// Copies `text` with its quotes, backslashes and control characters escaped.
// `out` has room for `kMaxEscapeSize` bytes for each.
char* Escape(std::string_view text, char* out, CpuLevel level = BestCpuLevel());

struct Escaped {
  char* end;
  bool is_ascii;
};

// The same as `Escape`, but quicker, where `kPadding` bytes after `text` may be
// read, and as many more may be written.
Escaped EscapePadded(std::string_view text, char* out);

// What is known of a string's bytes.
enum class Utf8 : bool { kUnchecked, kValid };

// Writes `text` in quotes, with U+FFFD for each byte that is not UTF-8, and
// reserves the room for it. Returns null if `buffer` refuses.
char* WriteAnyString(std::string_view text, Utf8 known, TextBuffer& buffer,
                     char* out);

// The same, to a string.
std::string JsonString(std::string_view text);

inline constexpr uint64_t kEachByte = 0x0101010101010101;
inline constexpr uint64_t kHighBits = kEachByte * 0x80;

// The high bit of the first byte that needs an escape is set, and that of no
// ASCII byte before it. All other bits mean nothing.
inline uint64_t EscapeFlags(uint64_t word) {
  // Flipping one bit puts the quote next to the control characters.
  return ((word ^ kEachByte * 2) - kEachByte * 0x21) |
         ((word ^ kEachByte * '\\') - kEachByte);
}

// Copies `text`, and returns whether it is all ASCII that needs no escape. The
// last load overlaps the one before, so that no byte outside `text` is read.
inline bool CopyPlain(std::string_view text, char* out) {
  const char* in = text.data();
  const size_t size = text.size();
  uint64_t flags = 0;
  uint64_t word = kEachByte * ' ';
  if (size >= 8) {
    for (size_t i = 0; i < size - 8; i += 8) {
      Store(out + i, word = Load<uint64_t>(in + i));
      flags |= EscapeFlags(word) | word;
    }
    Store(out + size - 8, word = Load<uint64_t>(in + size - 8));
  } else if (size >= 4) {
    const auto head = Load<uint32_t>(in);
    const auto tail = Load<uint32_t>(in + size - 4);
    Store(out, head);
    Store(out + size - 4, tail);
    word = uint64_t{head} << 32 | tail;
  } else if (size > 0) {
    for (const size_t i : {size_t{0}, size / 2, size - 1}) {
      out[i] = in[i];
      word = word << 8 | static_cast<uint8_t>(in[i]);
    }
  }
  return ((flags | EscapeFlags(word) | word) & kHighBits) == 0;
}

// `WriteAnyString`, but quicker for a short plain string, which it writes into
// the buffer's slack.
inline char* WriteString(std::string_view text, Utf8 known, TextBuffer& buffer,
                         char* out) {
  constexpr size_t kShort = TextBuffer::kSlack / 2;
  if (ABSL_PREDICT_FALSE(text.size() > kShort || !CopyPlain(text, out + 1))) {
    return WriteAnyString(text, known, buffer, out);
  }
  out[0] = out[text.size() + 1] = '"';
  return out + text.size() + 2;
}

struct Unescaped {
  size_t size = 0;  // Of the result, or of the text before the fault.
  const char* fault = nullptr;  // What is wrong, or null.
};

// Decodes the text between a string's quotes. `out` has room for as many bytes.
Unescaped Unescape(std::string_view text, char* out);

struct UnescapedString {
  const char* next;  // After the closing quote, or null if the string is bad.
  char* end;
};

// Finds the end of a string as it decodes it and checks its UTF-8. `start` is
// after the opening quote, in padded text. `out` has room for the string and a
// chunk more.
UnescapedString UnescapePadded(const char* start, char* out);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_ESCAPE_H_
