// Finds where JSON values end, without parsing them.

#ifndef DYNPB_SRC_GATEWAY_FRAMING_JSON_SPLITTER_H_
#define DYNPB_SRC_GATEWAY_FRAMING_JSON_SPLITTER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "src/gateway/framing/splitter.h"

namespace dynpb::internal {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

inline bool IsJsonSpace(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

// Follows one value from its first character. It only counts brackets outside
// strings: whether the value is valid is for a parser to say.
class JsonValueScanner {
 public:
  // How much of `text` ends the value, or nothing if it may go on. It is never
  // 0 for the first text.
  std::optional<size_t> Scan(std::string_view text);

 private:
  enum class State : uint8_t { kStart, kWord, kBetween, kString, kEscape };

  State state_ = State::kStart;
  size_t depth_ = 0;
};

// What a body means by an array at its start.
enum class OuterArray : bool { kHoldsMessages, kIsMessage };

// The elements of one JSON array, or values one after another.
std::unique_ptr<Splitter> NewJsonSplitter(SizeCap cap, OuterArray array);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FRAMING_JSON_SPLITTER_H_
