#include "src/json/parse/locate.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/strings/ascii.h"
#include "src/base/status.h"
#include "src/json/scan/padded_text.h"
#include "src/wire/utf8.h"

namespace dynpb::internal::json {
namespace {

// The offset of the quote that closes the string at `start`, or the end.
size_t EndOfString(std::string_view json, size_t start) {
  size_t i = start + 1;
  while (i < json.size() && json[i] != '"') i += json[i] == '\\' ? 2 : 1;
  return std::min(i, json.size());
}

// An array or an object that is open at the fault.
struct Level {
  bool is_array = false;
  size_t index = 0;
  std::optional<std::string_view> key;  // Unset before a member's colon.
};

std::string StepInto(const Level& level) {
  if (level.is_array) return Cat("[", level.index, "]");
  if (!level.key) return "";
  const std::string_view key = *level.key;
  const bool is_name =
      !key.empty() && key.size() <= 100 && !absl::ascii_isdigit(key[0]) &&
      std::all_of(key.begin(), key.end(),
                  [](char c) { return absl::ascii_isalnum(c) || c == '_'; });
  return is_name ? Cat(".", key) : Cat("[", Quoted(key), "]");
}

std::string PathAtEnd(std::string_view json) {
  constexpr size_t kLevelsShown = 24;
  std::vector<Level> levels;
  size_t hidden_levels = 0;
  std::string_view last_string;
  for (size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    const bool closes = c == ']' || c == '}';
    if (c == '"') {
      const size_t end = EndOfString(json, i);
      last_string = json.substr(i + 1, end - i - 1);
      i = end;
    } else if (c == '[' || c == '{') {
      if (levels.size() < kLevelsShown) {
        levels.push_back({c == '[', 0, {}});
      } else {
        ++hidden_levels;
      }
    } else if (hidden_levels > 0) {
      hidden_levels -= closes ? 1 : 0;
    } else if (levels.empty()) {
      continue;
    } else if (closes) {
      levels.pop_back();
    } else if (c == ':') {
      levels.back().key = last_string;
    } else if (c == ',') {
      ++levels.back().index;
      levels.back().key.reset();
    }
  }
  std::string path = "$";
  for (const Level& level : levels) path += StepInto(level);
  return hidden_levels > 0 ? path + "..." : path;
}

// A backslash hides the quote after it even outside a string.
bool HasSoundStrings(std::string_view json) {
  bool in_string = false;
  bool escaped = false;
  for (const char c : json) {
    if (in_string && static_cast<uint8_t>(c) < ' ') return false;
    in_string ^= c == '"' && !escaped;
    escaped = c == '\\' && !escaped;
  }
  return !in_string;
}

JsonFault FirstLexicalFault(std::string_view json) {
  const size_t valid = ValidUtf8Prefix(json);
  for (size_t start = json.find('"'); start < valid;) {
    const size_t end = EndOfString(json, start);
    for (size_t i = start; i < std::min(end, valid); ++i) {
      if (json[i] == '\n' || json[i] == '\r') {
        return {i, Invalid("line break in a string")};
      }
      if (static_cast<uint8_t>(json[i]) < ' ') {
        return {i, Invalid("unescaped control character in a string")};
      }
    }
    if (end == json.size() && valid == json.size()) {
      return {start, Invalid("string without a closing quote")};
    }
    start = json.find('"', end + 1);
  }
  if (valid < json.size()) return {valid, Invalid("invalid UTF-8")};
  if (const size_t stray = json.find('\\'); stray < json.size()) {
    return {stray, Invalid("backslash outside a string")};
  }
  return {json.size(), Invalid("expected a value, got the end of the input")};
}

}  // namespace

std::string Locate(std::string_view json, size_t offset) {
  const std::string_view before = json.substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  const auto starts_character = [](char c) { return (c & 0xc0) != 0x80; };
  return Cat(1 + std::count(before.begin(), before.end(), '\n'), ":",
             1 + std::count_if(line.begin(), line.end(), starts_character),
             ": ", PathAtEnd(before));
}

std::optional<JsonFault> FindLexicalFault(std::string_view json) {
  if (IsValidUtf8(json) && HasSoundStrings(json) &&
      !std::all_of(json.begin(), json.end(), IsSpace)) {
    return std::nullopt;
  }
  return FirstLexicalFault(json);
}

}  // namespace dynpb::internal::json
