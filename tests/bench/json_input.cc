#include "tests/bench/json_input.h"

#include <algorithm>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_join.h"
#include "dynpb/json.h"
#include "src/base/status.h"

namespace dynpb::bench {
namespace {

// Takes valid JSON without white space from the front of `rest`, up to the
// comma or bracket that ends the current member or element. Returns it with the
// members of each object in a random order.
std::string TakeShuffled(std::string_view& rest, std::mt19937& random) {
  std::string text;
  while (!rest.empty() && rest[0] != ',' && rest[0] != '}' && rest[0] != ']') {
    const char first = rest[0];
    size_t size = 1;
    if (first == '"') {
      while (rest[size] != '"') size += rest[size] == '\\' ? 2 : 1;
      ++size;
    }
    text += rest.substr(0, size);
    rest.remove_prefix(size);
    if (first != '{' && first != '[') continue;

    std::vector<std::string> parts;
    char last = ',';
    for (; last == ','; rest.remove_prefix(1)) {
      parts.push_back(TakeShuffled(rest, random));
      last = rest[0];
    }
    if (first == '{') std::shuffle(parts.begin(), parts.end(), random);
    text += absl::StrJoin(parts, ",") + last;
  }
  return text;
}

}  // namespace

absl::StatusOr<Messages> MakeJson(const MessageDescriptor& type,
                                  const Messages& wire, JsonStyle style) {
  Messages texts;
  if (style == JsonStyle::kNone) return texts;
  JsonPrintOptions options;
  options.indent = style == JsonStyle::kIndented ? 2 : 0;
  options.use_proto_names = style == JsonStyle::kProtoNames;
  JsonTranscoder transcoder(type);
  std::mt19937 random;
  for (const std::string& message : wire) {
    std::string json;
    DYNPB_RETURN_IF_ERROR(transcoder.BinaryToJson(message, &json, options));
    std::string_view rest = json;
    texts.push_back(style == JsonStyle::kShuffled ? TakeShuffled(rest, random)
                                                  : json);
  }
  return texts;
}

}  // namespace dynpb::bench
