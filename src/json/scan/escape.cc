#include "src/json/scan/escape.h"

#include <algorithm>
#include <array>
#include <optional>

#include "absl/base/attributes.h"
#include "absl/numeric/bits.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/padded_text.h"
#include "src/wire/utf8.h"

#ifdef DYNPB_X86_64
#include <immintrin.h>
#endif

namespace dynpb::internal::json {
namespace {

// The characters that have a short escape, and its letter for each.
constexpr std::string_view kEscaped = "\"\\\n\t\r\b\f/";
constexpr std::string_view kLetters = "\"\\ntrbf/";

// What each byte of `from` stands for in `to`, and 0 for all others.
constexpr std::array<char, 256> Translation(std::string_view from,
                                            std::string_view to) {
  std::array<char, 256> table = {};
  for (size_t i = 0; i < from.size(); ++i)
    table[static_cast<uint8_t>(from[i])] = to[i];
  return table;
}
constexpr std::array<char, 256> kLetterOf = Translation(kEscaped, kLetters);
constexpr std::array<char, 256> kEscapedBy = Translation(kLetters, kEscaped);

inline char* WriteEscape(char byte, char* out) {
  const char letter = kLetterOf[static_cast<uint8_t>(byte)];
  out[0] = '\\';
  out[1] = letter;
  if (ABSL_PREDICT_TRUE(letter != 0)) return out + 2;
  out = WriteRaw(byte < 16 ? "u000" : "u001", out + 1);
  *out++ = kHexDigits[byte & 15];
  return out;
}

// Each step copies a whole word, and keeps the part before its first escape.
char* EscapePortable(const char* in, const char* end, char* out) {
  while (end - in >= 8) {
    const auto word = Load<uint64_t>(in);
    Store(out, word);
    const uint64_t flags = EscapeFlags(word) & ~word & kHighBits;
    if (flags == 0) {
      in += 8;
      out += 8;
      continue;
    }
    const int plain = absl::countr_zero(flags) / 8;
    out = WriteEscape(in[plain], out + plain);
    in += plain + 1;
  }
  for (; in != end; ++in) {
    if (static_cast<uint8_t>(*in) < ' ' || *in == '"' || *in == '\\') {
      out = WriteEscape(*in, out);
    } else {
      *out++ = *in;
    }
  }
  return out;
}

#ifdef DYNPB_X86_64
DYNPB_TARGET_AVX2 char* EscapeAvx2(const char* in, const char* end, char* out) {
  while (end - in >= 32) {
    const __m256i bytes =
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), bytes);
    const __m256i control =
        _mm256_cmpeq_epi8(_mm256_min_epu8(bytes, _mm256_set1_epi8(31)), bytes);
    const __m256i quote = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('"'));
    const __m256i backslash = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('\\'));
    const auto flags = static_cast<uint32_t>(
        _mm256_movemask_epi8(control | quote | backslash));
    if (flags == 0) {
      in += 32;
      out += 32;
      continue;
    }
    const int plain = absl::countr_zero(flags);
    out = WriteEscape(in[plain], out + plain);
    in += plain + 1;
  }
  return EscapePortable(in, end, out);
}
#endif

// Goes piece by piece, so as not to reserve six times a long string.
char* WriteEscaped(std::string_view text, TextBuffer& buffer, char* out) {
  constexpr size_t kPieceSize = 4096;
  do {
    const std::string_view piece = text.substr(0, kPieceSize);
    if (!buffer.Reserve(out, piece.size() * kMaxEscapeSize)) return nullptr;
    out = Escape(piece, out);
    text.remove_prefix(piece.size());
  } while (!text.empty());
  return out;
}

char* WriteRepaired(std::string_view text, TextBuffer& buffer, char* out) {
  while (true) {
    const size_t valid = ValidUtf8Prefix(text);
    out = WriteEscaped(text.substr(0, valid), buffer, out);
    if (out == nullptr || valid == text.size()) return out;
    out = WriteRaw("\xef\xbf\xbd", out);
    text.remove_prefix(valid + 1);
  }
}

// Takes a \uXXXX from the start of `text`.
std::optional<char32_t> TakeCodeUnit(std::string_view& text) {
  if (text.size() < kMaxEscapeSize || text.substr(0, 2) != "\\u") return {};
  char32_t unit = 0;
  for (const char digit : text.substr(2, 4)) {
    const int value = HexValue(digit);
    if (value < 0) return {};
    unit = unit * 16 + static_cast<char32_t>(value);
  }
  text.remove_prefix(kMaxEscapeSize);
  return unit;
}

// These two decode the escape at the start of `text`, and move both cursors on.
// They return what is wrong with it, or null.
ABSL_ATTRIBUTE_NOINLINE const char* TakeCodePoint(std::string_view& text,
                                                  char*& out) {
  std::optional<char32_t> code = TakeCodeUnit(text);
  if (!code) return "invalid escape in a string";
  if (*code >= 0xd800 && *code < 0xe000) {
    const char32_t low = TakeCodeUnit(text).value_or(0);
    if (*code >= 0xdc00 || low < 0xdc00 || low >= 0xe000) {
      return "lone surrogate in a string";
    }
    code = 0x10000 + ((*code - 0xd800) << 10) + (low - 0xdc00);
  }
  std::string encoded;  // Too short to allocate.
  AppendUtf8(*code, &encoded);
  out = WriteRaw(encoded, out);
  return nullptr;
}

ABSL_ATTRIBUTE_ALWAYS_INLINE inline const char* TakeEscape(
    std::string_view& text, char*& out) {
  if (text.size() > 1 && kEscapedBy[static_cast<uint8_t>(text[1])] != 0) {
    *out++ = kEscapedBy[static_cast<uint8_t>(text[1])];
    text.remove_prefix(2);
    return nullptr;
  }
  std::string_view rest = text;  // So that `text` and `out` stay in registers.
  char* end = out;
  const char* fault = TakeCodePoint(rest, end);
  text = rest;
  out = end;
  return fault;
}

}  // namespace

char* Escape(std::string_view text, char* out,
             [[maybe_unused]] CpuLevel level) {
  const char* end = text.data() + text.size();
#ifdef DYNPB_X86_64
  if (level >= CpuLevel::kAvx2) return EscapeAvx2(text.data(), end, out);
#endif
  return EscapePortable(text.data(), end, out);
}

// The chunks are a fixed step apart, so no load waits for an escape.
Escaped EscapePadded(std::string_view text, char* out) {
  const char* in = text.data();
  uint32_t not_ascii = 0;
  for (size_t left = text.size(); left != 0; in += Chunk::kSize) {
    const size_t size = std::min(left, Chunk::kSize);
    const auto within = static_cast<uint32_t>((uint64_t{1} << size) - 1);
    const Chunk chunk(in);
    chunk.CopyTo(out);
    not_ascii |= chunk.NotAscii() & within;
    for (uint32_t found = chunk.NeedEscape() & within; found != 0;
         found &= found - 1) {
      const int place = absl::countr_zero(found);
      char* rest = WriteEscape(in[place], out + place);
      Chunk(in + place + 1).CopyTo(rest);
      out = rest - (place + 1);
    }
    out += size;
    left -= size;
  }
  return {out, not_ascii == 0};
}

char* WriteAnyString(std::string_view text, Utf8 known, TextBuffer& buffer,
                     char* out) {
  *out++ = '"';
  out = known == Utf8::kValid || IsValidUtf8(text)
            ? WriteEscaped(text, buffer, out)
            : WriteRepaired(text, buffer, out);
  return out == nullptr ? nullptr : WriteRaw("\"", out);
}

std::string JsonString(std::string_view text) {
  std::string plain(text.size() + 2, '"');
  if (CopyPlain(text, plain.data() + 1)) return plain;
  TextBuffer buffer;
  char* start = buffer.Start(text.size() * kMaxEscapeSize + 2);
  return std::string(
      buffer.text(WriteAnyString(text, Utf8::kUnchecked, buffer, start)));
}

Unescaped Unescape(std::string_view text, char* out) {
  char* cursor = out;
  for (std::string_view rest = text; !rest.empty();) {
    if (rest[0] != '\\') {
      const std::string_view plain = rest.substr(0, rest.find('\\'));
      cursor = WriteRaw(plain, cursor);
      rest.remove_prefix(plain.size());
      continue;
    }
    const size_t offset = text.size() - rest.size();
    if (const char* fault = TakeEscape(rest, cursor)) return {offset, fault};
  }
  return {static_cast<size_t>(cursor - out), nullptr};
}

UnescapedString UnescapePadded(const char* start, char* out) {
  const char* p = start;
  uint32_t not_ascii = 0;  // Some may be from after the string.
  while (true) {
    const Chunk chunk(p);
    chunk.CopyTo(out);
    not_ascii |= chunk.NotAscii();
    const uint32_t stops = chunk.NeedEscape();
    if (stops == 0) {
      p += Chunk::kSize;
      out += Chunk::kSize;
      continue;
    }
    p += absl::countr_zero(stops);
    out += absl::countr_zero(stops);
    if (*p == '"') break;
    do {
      std::string_view escape(p, 2 * kMaxEscapeSize);
      if (*p != '\\' || TakeEscape(escape, out) != nullptr) return {};
      p = escape.data();
    } while (*p == '\\');
  }
  if (not_ascii != 0 &&
      !IsValidUtf8(Between(start, p), p + kPadding, BestCpuLevel()))
    return {};
  return {p + 1, out};
}

}  // namespace dynpb::internal::json
