// The input is a byte that chooses the type and the options, then the JSON.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/json.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"

namespace dynpb::fuzz {
namespace {

void Run(std::string_view input) {
  const uint8_t choice = TakeByte(&input);
  JsonParseOptions options;
  options.allow_partial = (choice & 8) == 0;
  options.ignore_unknown_fields = (choice & 16) != 0;
  options.ignore_unknown_enum_values = (choice & 32) != 0;
  if (choice >= 224) options.limits = TightLimits();
  DynamicMessage message(ChooseType(choice));
  const bool accepted =
      CheckParsed(ParseJson(input, &message, options), message);
  CheckSmallBudget(options, input.size(), [&](const JsonParseOptions& small) {
    DynamicMessage within(message.descriptor());
    return ParseJson(input, &within, small);
  });
  if (!accepted) return;
  Check(options.allow_partial || message.MissingRequiredFields().empty());
  CheckBinaryRoundTrip(message);
  CheckJsonRoundTrip(message);
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds =
      SeedsForEachType([](const MessageDescriptor& type, test::Random& random) {
        std::string json;
        Must(PrintJson(RandomMessage(type, random, test::kPrintable), &json));
        return json;
      });
  for (const std::string& json : JsonSeeds()) {
    seeds.push_back("A" + json);
    seeds.push_back("q" + json);
  }
  return seeds;
}

}  // namespace

const Target targets::json = {Run, Seeds};

}  // namespace dynpb::fuzz
