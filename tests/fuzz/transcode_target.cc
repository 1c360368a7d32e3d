// Holds one-pass transcoding to the way through a message. The input is a byte
// that chooses the type and the limits, two that choose the options, and then
// what is tried both as the wire format and as JSON.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/json.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"

namespace dynpb::fuzz {
namespace {

constexpr size_t kHeadSize = 3;

struct Choices {
  const MessageDescriptor& type;
  JsonPrintOptions print;
  JsonParseOptions parse;
};

Limits ChooseLimits(uint8_t choice, size_t amount) {
  Limits limits;
  switch (choice >> 5) {
    case 4:
      limits.max_depth = static_cast<int>(amount % 8);
      break;
    case 5:
      limits.max_message_bytes = amount * 8;
      break;
    case 6:
      limits.max_memory_bytes = amount * amount * 4;
      limits.max_memory_per_input_byte = amount % 4 * 20;
      break;
    case 7:
      return TightLimits();
    default:
      break;
  }
  return limits;
}

Choices TakeChoices(std::string_view* input) {
  const uint8_t first = TakeByte(input);
  const uint8_t flags = TakeByte(input);
  const uint8_t amount = TakeByte(input);
  Choices choices = {ChooseType(first), {}, {}};
  JsonPrintOptions& print = choices.print;
  JsonParseOptions& parse = choices.parse;
  print.limits = parse.limits = ChooseLimits(first, amount);
  print.allow_partial = parse.allow_partial = (first & 8) != 0;
  if ((first & 16) != 0) {
    print.hex_bytes_fields = parse.hex_bytes_fields = {"f_bytes", "r_bytes"};
  }
  print.use_proto_names = parse.ignore_unknown_fields = (flags & 1) != 0;
  print.enums_as_numbers = parse.ignore_unknown_enum_values = (flags & 2) != 0;
  print.unquoted_int64 = (flags & 4) != 0;
  print.deterministic = (flags & 8) != 0;
  print.html_safe = (flags & 16) != 0;
  print.indent = (flags & 32) != 0 ? 3 : 0;
  print.print_defaults = flags >= 192;
  return choices;
}

// With nothing after it, so that a sanitizer sees a read past its end.
class ExactCopy {
 public:
  explicit ExactCopy(std::string_view text)
      : bytes_(text.begin(), text.end()) {}
  std::string_view view() const { return {bytes_.data(), bytes_.size()}; }

 private:
  std::vector<char> bytes_;
};

std::string Outcome(const absl::Status& status, const std::string& out) {
  return status.ToString() + ": " + out;
}

// Each returns the output, which is empty after an error.
std::string CheckToJson(const Choices& choices, std::string_view binary) {
  ParseOptions parse;
  parse.allow_partial = choices.print.allow_partial;
  parse.discard_unknown_fields = parse.alias_input = true;
  parse.limits = choices.print.limits;
  DynamicMessage message(choices.type);
  std::string expected;
  absl::Status general = message.ParseFromString(binary, parse);
  if (general.ok()) general = PrintJson(message, &expected, choices.print);
  std::string json;
  const absl::Status status =
      JsonTranscoder(choices.type)
          .BinaryToJson(ExactCopy(binary).view(), &json, choices.print);
  CheckEqual(Outcome(status, json), Outcome(general, expected));
  return json;
}

std::string CheckToBinary(const Choices& choices, std::string_view json) {
  SerializeOptions serialize;
  serialize.allow_partial = choices.parse.allow_partial;
  serialize.limits = choices.parse.limits;
  DynamicMessage message(choices.type);
  std::string expected;
  absl::Status general = ParseJson(json, &message, choices.parse);
  if (general.ok()) general = message.SerializeToString(&expected, serialize);
  std::string binary;
  const absl::Status status =
      JsonTranscoder(choices.type)
          .JsonToBinary(ExactCopy(json).view(), &binary, choices.parse);
  CheckEqual(Outcome(status, binary), Outcome(general, expected));
  return binary;
}

void Run(std::string_view input) {
  Choices choices = TakeChoices(&input);
  CheckToBinary(choices, CheckToJson(choices, input));
  CheckToJson(choices, CheckToBinary(choices, input));
  choices.parse.limits = TightLimits();
  CheckBudget(choices.parse.limits, input.size(), [&] {
    std::string binary;
    return JsonTranscoder(choices.type)
        .JsonToBinary(input, &binary, choices.parse);
  }).IgnoreError();
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  test::Random random(1);
  const auto add = [&](std::string seed) {
    const auto flags = static_cast<char>(random.Bits());
    seeds.push_back(seed.insert(1, {flags, static_cast<char>(random.Bits())}));
  };
  const auto as_json = [](const MessageDescriptor& type, test::Random& source) {
    std::string json;
    Must(PrintJson(RandomMessage(type, source, test::kPrintable), &json));
    return json;
  };
  for (const std::string& seed : WireSeeds()) add(seed);
  for (const std::string& seed : SeedsForEachType(as_json)) add(seed);
  JsonParseOptions lax;
  lax.ignore_unknown_fields = lax.ignore_unknown_enum_values = true;
  for (const std::string& json : JsonSeeds()) {
    std::string binary;
    Must(JsonTranscoder(ChooseType(1)).JsonToBinary(json, &binary, lax));
    add("\1" + json);
    add("\1" + binary);
  }
  return seeds;
}

}  // namespace

const Target targets::transcode = {Run, Seeds, kHeadSize};

}  // namespace dynpb::fuzz
