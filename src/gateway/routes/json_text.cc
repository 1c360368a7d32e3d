#include "src/gateway/routes/json_text.h"

#include "absl/algorithm/container.h"

namespace dynpb::internal {
namespace {

bool EndsWord(char c) {
  return json::IsSpace(c) ||
         std::string_view(",:[]{}\"").find(c) != std::string_view::npos;
}

// How much of `text`, which is within a string, has no quote and no backslash.
size_t PlainSize(std::string_view text) {
  const auto is_mark = [](char c) { return c == '"' || c == '\\'; };
  return static_cast<size_t>(absl::c_find_if(text, is_mark) - text.begin());
}

}  // namespace

std::optional<size_t> JsonValueScanner::Scan(std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
    if (state_ == State::kString) {
      i += PlainSize(text.substr(i));
      if (i == text.size()) break;
    }
    const char c = text[i];
    switch (state_) {
      case State::kWord:
        if (EndsWord(c)) return i;
        break;
      case State::kEscape:
        state_ = State::kString;
        break;
      case State::kString:
        if (c == '\\') state_ = State::kEscape;
        if (c != '"') break;
        if (depth_ == 0) return i + 1;
        state_ = State::kBetween;
        break;
      case State::kStart:
      case State::kBetween:
        if (c == '"') {
          state_ = State::kString;
        } else if (c == '{' || c == '[') {
          state_ = State::kBetween;
          ++depth_;
        } else if (depth_ == 0) {
          state_ = State::kWord;
        } else if ((c == '}' || c == ']') && --depth_ == 0) {
          return i + 1;
        }
    }
  }
  return std::nullopt;
}

}  // namespace dynpb::internal
