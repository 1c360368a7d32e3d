// The meaning of a bare Protoscope word: a number, a boolean or a tag.

#ifndef DYNPB_SRC_PROTOSCOPE_WORD_H_
#define DYNPB_SRC_PROTOSCOPE_WORD_H_

#include <charconv>
#include <optional>
#include <string_view>
#include <system_error>

#include "absl/status/status.h"
#include "src/protoscope/lexer.h"

namespace dynpb::internal {

// Sets the kind and the value of `token`. An error has no position.
absl::Status ParseProtoscopeWord(std::string_view word, ProtoscopeToken* token);

// The value of `digits`, if all of it is a number that fits the unsigned `T`.
template <typename T>
std::optional<T> ParseDigits(std::string_view digits, int base) {
  T value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_WORD_H_
