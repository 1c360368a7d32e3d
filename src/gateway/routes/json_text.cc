#include "src/gateway/routes/json_text.h"

namespace dynpb::internal {
namespace {

bool EndsWord(char c) {
  return json::IsSpace(c) ||
         std::string_view(",:[]{}\"").find(c) != std::string_view::npos;
}

}  // namespace

std::optional<size_t> JsonValueScanner::Scan(std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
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
