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

void CheckTranscoder(std::string_view json, const JsonParseOptions& options,
                     const DynamicMessage& expected, bool accepted) {
  JsonTranscoder transcoder(expected.descriptor());
  std::string bytes;
  const absl::Status status = transcoder.JsonToBinary(json, &bytes, options);
  if (absl::IsResourceExhausted(status)) return;
  Check(status.ok() == accepted);
  DynamicMessage parsed(expected.descriptor());
  Must(parsed.ParseFromString(bytes, Partial()));
  Check(parsed.ByteSize() == expected.ByteSize());
}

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
  if (input.size() % 4 == 0) CheckTranscoder(input, options, message, accepted);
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
  for (const char* json : {
           R"({"timestamp": "2024-02-29T23:59:59.123+01:30", "empty": {}})",
           R"({"duration": "-1.000000001s", "fieldMask": "aB.c,d"})",
           R"({"struct": {"a": [1e3, null, true, {"b": "\ud83d\ude00"}]}})",
           R"({"value": null, "listValue": [[]], "int64Value": "1.0e2"})",
           R"({"any": {"fInt32": 1, "@type": "a/sink3.Sink", "any": {}}})",
           R"({"any": {"@type": "a/google.protobuf.Any", "value":
               {"value": "1s", "@type": "a/google.protobuf.Duration"}}})",
           R"({"rFloat": ["NaN", "-Infinity", "1.5"], "f_bytes": "-_8",
               "kBool": {"true": ""}, "nope": [{}], "fEnum": "NOPE"})",
       }) {
    seeds.push_back(std::string("A") + json);
    seeds.push_back(std::string("q") + json);
  }
  return seeds;
}

}  // namespace

const Target targets::json = {Run, Seeds};

}  // namespace dynpb::fuzz
