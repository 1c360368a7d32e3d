// Says what an input is, when it isn't what the flags said. It advises only
// what it has tried on the input.

#ifndef DYNPB_SRC_CLI_IO_LIKELY_CAUSE_H_
#define DYNPB_SRC_CLI_IO_LIKELY_CAUSE_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "src/cli/io/format.h"
#include "src/cli/io/frame_source.h"

namespace dynpb::internal {

// How well a payload serves as the message that the user asks for.
enum class Fit : uint8_t {
  kNone,
  kEmpty,  // It is valid, but would be for any type.
  kLoose,  // Some of its fields are unknown.
  kGood,
};
using MessageCheck = std::function<Fit(Format, std::string_view payload)>;

// The check where no type is known: only the wire format can be told.
Fit FitWithoutType(Format format, std::string_view payload);

// An input that made no sense, or little.
struct Puzzle {
  std::string_view input;  // From its start, with nothing decoded.
  bool is_whole = true;    // Otherwise there is more than `input`.
  Encoding taken_as;
  ReadOptions options;
  MessageCheck check;
  std::string_view payload;    // Of the frame in doubt, if one was cut.
  uint64_t good_messages = 0;  // Before that frame.
  bool has_failed = true;      // Otherwise only a flawless reading is better.
};

// What came of reading `input` in one way.
struct Trial {
  bool works() const { return is_complete && good_messages > 0; }

  uint64_t good_messages = 0;
  std::optional<Framing> framing;  // As given, or as found in the input.
  bool is_loose = false;           // Some of them are.
  bool is_complete = false;        // Nothing failed.
};
Trial TryReading(std::string_view input, const Encoding& encoding,
                 const Puzzle& puzzle);

// Each returns a line of advice, or nothing.

// Other flags that read the input.
std::string OtherReading(const Puzzle& puzzle);
// That, or else what has been put around the message or done to it.
std::string LikelyCause(const Puzzle& puzzle);

// These are for input that has been read without an error.
std::string CodePageCause(std::string_view text);
std::string MangledNumberCause(std::string_view message);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_LIKELY_CAUSE_H_
