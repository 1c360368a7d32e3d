// Finds the flags that read an input, by trying each in turn.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "src/base/absl_view.h"
#include "src/cli/io/confluent.h"
#include "src/cli/io/likely_cause.h"
#include "src/cli/io/pasted/forms.h"

namespace dynpb::internal {
namespace {

struct Reading {
  Encoding encoding;
  const char* name;  // As in "the input is ...".
  uint64_t least_messages = 1;
};

// What input is less likely to be by chance comes first. Lines of armor can be
// read as one message too, merged.
const Reading kReadings[] = {
    {{Format::kJson, {}}, "JSON"},
    {{Format::kJson, Framing::kLines}, "a stream of JSON"},
    {{Format::kJson, Framing::kGrpc}, "JSON in gRPC frames"},
    {{Format::kJson, Framing::kDelimited}, "JSON with length prefixes"},
    {{Format::kHex, Framing::kGrpc}, "gRPC frames in hex"},
    {{Format::kHex, Framing::kLines}, "lines of hex", 2},
    {{Format::kHex, {}}, "hex"},
    {{Format::kHex, Framing::kDelimited}, "hex with length prefixes"},
    {{Format::kText, {}}, "the text format"},
    {{Format::kText, Framing::kLines}, "lines in the text format"},
    {{Format::kBase64, Framing::kGrpc}, "gRPC frames in base64"},
    {{Format::kBase64, Framing::kLines}, "lines of base64", 2},
    {{Format::kBase64, {}}, "base64"},
    {{Format::kBase64, Framing::kDelimited}, "base64 with length prefixes"},
    {{Format::kBinary, Framing::kGrpc}, "gRPC frames"},
    {{Format::kBinary, {}}, "one binary message"},
    {{Format::kBinary, Framing::kDelimited}, "messages with length prefixes"},
};

std::string Describe(const Reading& reading, std::string_view input) {
  if (reading.encoding.format == Format::kHex) {
    if (const PastedForm* form = FindPastedForm(input)) return Cat(form->name);
  }
  if (reading.encoding.format == Format::kBinary) {
    if (const auto record = ReadConfluentRecord(input)) {
      return Cat("a Kafka record with ", record->DescribePrefix());
    }
  }
  return reading.name;
}

std::string FlagsFor(const Encoding& encoding, const Encoding& taken_as) {
  const std::string from = Cat("--from ", NameOf(encoding.format));
  if (encoding.framing.has_value()) {
    return Cat(from, " --from-stream ", NameOf(*encoding.framing));
  }
  return taken_as.framing.has_value()
             ? Cat(from, ", and leave out --from-stream")
             : from;
}

}  // namespace

Fit FitWithoutType(Format format, std::string_view payload) {
  if (!IsWireFormat(format) ||
      !(IsWellFormed(payload) || ReadConfluentRecord(payload))) {
    return Fit::kNone;
  }
  return payload.empty() ? Fit::kEmpty : Fit::kGood;
}

Trial TryReading(std::string_view input, const Encoding& encoding,
                 const Puzzle& puzzle) {
  Trial trial;
  MemoryStream bytes(input);
  FrameSource source(&bytes, encoding, puzzle.options,
                     [&trial](const CallStatus& /*call*/) {
                       ++trial.good_messages;
                       return absl::OkStatus();
                     });
  while (true) {
    const absl::StatusOr<bool> found = source.Next();
    trial.framing = source.framing();
    trial.is_complete = found.ok() && !*found;
    if (!found.value_or(false)) return trial;
    const Fit fit = puzzle.check(encoding.format, source.frame().payload);
    if (fit == Fit::kNone) return trial;
    if (fit != Fit::kEmpty) ++trial.good_messages;
    trial.is_loose |= fit == Fit::kLoose;
  }
}

std::string OtherReading(const Puzzle& puzzle) {
  const Encoding& taken_as = puzzle.taken_as;
  std::string loose;
  std::string partial;
  for (const Reading& reading : kReadings) {
    const Encoding& encoding = reading.encoding;
    const bool is_framed = encoding.framing.has_value();
    const auto is_as_taken = [&](std::optional<Framing> framing) {
      return encoding.format == taken_as.format && framing == taken_as.framing;
    };
    if (is_as_taken(encoding.framing) || (!puzzle.is_whole && !is_framed))
      continue;
    const Trial trial = TryReading(puzzle.input, encoding, puzzle);
    if (is_as_taken(trial.framing) ||
        trial.good_messages < reading.least_messages) {
      continue;
    }
    const std::string name = Describe(reading, puzzle.input);
    if (trial.is_complete) {
      std::string advice = Cat("the input is ", name, "; read it with ",
                               FlagsFor(encoding, taken_as));
      if (!trial.is_loose) return advice;
      if (loose.empty()) loose = std::move(advice);
    }
    // One message may fit by chance, unless five bytes of prefix agree.
    const uint64_t by_chance = encoding.framing == Framing::kGrpc ? 0 : 1;
    if (partial.empty() && is_framed &&
        trial.good_messages > puzzle.good_messages + by_chance) {
      partial =
          Cat("the input starts as ", name, "; ", FlagsFor(encoding, taken_as),
              " reads ", puzzle.is_whole ? "the first " : "at least ",
              trial.good_messages);
    }
  }
  if (!puzzle.has_failed) return "";
  return loose.empty() ? partial : loose;
}

}  // namespace dynpb::internal
