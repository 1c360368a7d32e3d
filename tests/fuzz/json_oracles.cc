#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "dynpb/json.h"
#include "src/wire/utf8.h"
#include "tests/fuzz/oracles.h"

namespace dynpb::fuzz {

void CheckJsonRoundTrip(const DynamicMessage& message) {
  const size_t bits = message.ByteSize();
  JsonPrintOptions print;
  print.allow_partial = true;
  print.deterministic = true;
  print.use_proto_names = (bits & 1) != 0;
  print.enums_as_numbers = (bits & 2) != 0;
  print.unquoted_int64 = (bits & 4) != 0;
  print.html_safe = (bits & 8) != 0;
  print.print_defaults = bits % 7 == 0;
  print.indent = bits % 5 == 0 ? 1 : 0;
  std::string json;
  if (const absl::Status status = PrintJson(message, &json, print);
      !status.ok()) {
    return CheckError(status);
  }
  Check(internal::IsValidUtf8(json));
  // Map keys that are not UTF-8 may become equal, or change their order.
  if (absl::StrContains(json, "\uFFFD") || absl::StrContains(json, "\\ufffd")) {
    return;
  }
  JsonParseOptions parse;
  parse.allow_partial = true;
  DynamicMessage parsed(message.descriptor());
  Must(ParseJson(json, &parsed, parse));
  std::string again;
  Must(PrintJson(parsed, &again, print));
  CheckEqual(again, json);
}

std::vector<std::string> JsonSeeds() {
  return {
      R"({"timestamp": "2024-02-29T23:59:59.123+01:30", "empty": {}})",
      R"({"duration": "-1.000000001s", "fieldMask": "aB.c,d"})",
      R"({"struct": {"a": [1e3, null, true, {"b": "\ud83d\ude00"}]}})",
      R"({"value": null, "listValue": [[]], "int64Value": "1.0e2"})",
      R"({"any": {"fInt32": 1, "@type": "a/sink3.Sink", "any": {}}})",
      R"({"any": {"@type": "a/google.protobuf.Any", "value":
               {"value": "1s", "@type": "a/google.protobuf.Duration"}}})",
      R"({"rFloat": ["NaN", "-Infinity", "1.5"], "f_bytes": "-_8",
               "kBool": {"true": ""}, "nope": [{}], "fEnum": "NOPE"})",
  };
}

}  // namespace dynpb::fuzz
