#include "src/wire/utf8.h"

#include <cstdint>

#include "src/wire/avx2.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

constexpr uint64_t kHighBits = 0x8080808080808080;

}  // namespace

size_t Utf8CharacterSize(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const size_t size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (text.size() < size) return 0;
  // The second byte's range is what rules out over-long forms, surrogates and
  // code points past the last.
  const uint8_t low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const uint8_t high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  const auto second = static_cast<uint8_t>(text[1]);
  if (second < low || second > high) return 0;
  for (size_t i = 2; i < size; ++i) {
    if ((text[i] & 0xc0) != 0x80) return 0;
  }
  return size;
}

size_t ValidUtf8Prefix(std::string_view text) {
  std::string_view rest = text;
  while (true) {
    while (rest.size() >= 8 && (Load<uint64_t>(rest.data()) & kHighBits) == 0) {
      rest.remove_prefix(8);
    }
    const size_t size = Utf8CharacterSize(rest);
    if (size == 0) return text.size() - rest.size();
    rest.remove_prefix(size);
  }
}

bool IsValidUtf8(std::string_view text,
                 [[maybe_unused]] const char* readable_end,
                 [[maybe_unused]] CpuLevel level) {
  if (text.size() < 32 && IsAscii(text)) return true;
#ifdef DYNPB_X86_64
  if (level >= CpuLevel::kAvx2) return IsValidUtf8Avx2(text, readable_end);
#endif
  return ValidUtf8Prefix(text) == text.size();
}

void AppendUtf8(char32_t code_point, std::string* out) {
  if (code_point < 0x80) {
    out->push_back(static_cast<char>(code_point));
    return;
  }
  int trailing = code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  out->push_back(
      static_cast<char>(0xff80 >> trailing | code_point >> (6 * trailing)));
  while (trailing-- > 0) {
    out->push_back(
        static_cast<char>(0x80 | (code_point >> (6 * trailing) & 0x3f)));
  }
}

}  // namespace dynpb::internal
