#include "src/descriptor/source_position.h"

#include <algorithm>

#include "src/base/absl_view.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

bool StartsCharacter(char byte) { return (byte & 0xC0) != 0x80; }

// The part of the line of `offset` that is before it.
std::string_view LineBefore(std::string_view input, size_t offset) {
  const std::string_view before = input.substr(0, offset);
  return before.substr(before.rfind('\n') + 1);
}

// UTF-8 sorts as code points do, so ranges can be tested on the bytes.
bool IsHarmless(std::string_view character) {
  const auto within = [character](std::string_view low, std::string_view high) {
    return character >= low && character <= high;
  };
  return character == "\t" ||
         !(character < " " || within("\x7F", "\xC2\x9F") ||  // Controls.
           within("\xE2\x80\xA8", "\xE2\x80\xAE") ||  // Lines and direction.
           within("\xE2\x81\xA6", "\xE2\x81\xA9"));
}

}  // namespace

LineAndColumn Locate(std::string_view input, size_t offset) {
  const std::string_view before = input.substr(0, offset);
  const std::string_view line = LineBefore(input, offset);
  const auto newlines = std::count(before.begin(), before.end(), '\n');
  const auto columns = std::count_if(line.begin(), line.end(), StartsCharacter);
  return {static_cast<size_t>(newlines) + 1, static_cast<size_t>(columns) + 1};
}

std::string Printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, Utf8CharacterSize(text));
    shown += !character.empty() && IsHarmless(character) ? character : "?";
    text.remove_prefix(std::max<size_t>(character.size(), 1));
  }
  return shown;
}

std::string Excerpt(std::string_view input, size_t offset) {
  constexpr size_t kReach = 80;
  std::string_view before = LineBefore(input, offset);
  const bool cut = before.size() > kReach;
  if (cut) before.remove_prefix(before.size() - kReach);
  std::string_view after = input.substr(offset, kReach);
  after = after.substr(0, after.find_first_of("\r\n"));

  const std::string lead = Cat(cut ? "  ..." : "  ", Printable(before));
  std::string padding;
  for (const char byte : lead) {
    if (StartsCharacter(byte)) padding += byte == '\t' ? '\t' : ' ';
  }
  return Cat(lead, Printable(after), "\n", padding, "^");
}

}  // namespace dynpb::internal
