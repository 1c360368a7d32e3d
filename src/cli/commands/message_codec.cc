#include "src/cli/commands/message_codec.h"

#include "src/base/status.h"

namespace dynpb::internal {

MessageCodec::MessageCodec(const Flags& flags, const Encoding& to)
    : to_(to), print_json_(flags.json), print_text_(flags.text) {
  parse_binary_.limits = parse_json_.limits = parse_text_.limits = flags.limits;
  print_binary_.limits = print_json_.limits = print_text_.limits = flags.limits;
  parse_binary_.allow_partial = parse_json_.allow_partial = true;
  parse_text_.allow_partial = true;
  print_binary_.allow_partial = print_json_.allow_partial = true;

  parse_binary_.discard_unknown_fields = flags.discard_unknown_fields;
  parse_json_.ignore_unknown_fields = flags.ignore_unknown_fields;
  parse_json_.ignore_unknown_enum_values = flags.ignore_unknown_enum_values;
  parse_text_.ignore_unknown_fields = flags.ignore_unknown_fields;
  print_binary_.deterministic = print_json_.deterministic = flags.deterministic;
  print_text_.single_line |= to.has_lines();
}

absl::Status MessageCodec::Parse(Format format, std::string_view input,
                                 MessageRef message) const {
  if (format == Format::kJson) return ParseJson(input, message, parse_json_);
  if (format == Format::kText) return ParseText(input, message, parse_text_);
  return message.ParseFromString(input, parse_binary_);
}

absl::Status MessageCodec::Merge(Format format, std::string_view input,
                                 MessageRef message) const {
  // On the wire even a zero replaces an earlier value, as it would if the
  // inputs were joined.
  if (IsWireFormat(format))
    return message.MergeFromString(input, parse_binary_);
  DynamicMessage addition(message.descriptor());
  DYNPB_RETURN_IF_ERROR(Parse(format, input, &addition));
  return message.MergeFrom(addition);
}

absl::Status MessageCodec::Print(MessageView message, std::string* out) const {
  if (IsWireFormat(to_.format))
    return message.SerializeToString(out, print_binary_);
  DYNPB_RETURN_IF_ERROR(to_.format == Format::kJson
                            ? PrintJson(message, out, print_json_)
                            : PrintText(message, out, print_text_));
  // A blank line would not count as a message.
  if (to_.has_lines() && out->empty()) *out = "# empty";
  if (!to_.framing.has_value() && !out->empty() && out->back() != '\n') {
    out->push_back('\n');
  }
  return absl::OkStatus();
}

}  // namespace dynpb::internal
