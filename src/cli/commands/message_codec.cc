#include "src/cli/commands/message_codec.h"

#include "src/base/status.h"
#include "src/reflection/find_any_type.h"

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
  parse_json_.hex_bytes_fields = print_json_.hex_bytes_fields = flags.hex_bytes;
  parse_text_.ignore_unknown_fields = flags.ignore_unknown_fields;
  print_binary_.deterministic = print_json_.deterministic = flags.deterministic;
  print_text_.single_line |= to.has_lines();

  parse_json_.find_any_type = print_json_.find_any_type =
      parse_text_.find_any_type = [this](std::string_view url) {
        const MessageDescriptor* type =
            FindAnyType(url, nullptr, *type_, type_->file().pool());
        met_unknown_any_ = type == nullptr;
        return type;
      };
}

void MessageCodec::Begin(const MessageDescriptor& type) {
  type_ = &type;
  met_unknown_any_ = false;
}

absl::Status MessageCodec::WithAnyHint(const absl::Status& status,
                                       std::string_view more) const {
  if (status.ok() || !met_unknown_any_) return status;
  return WithHint(status,
                  Cat("add the file that declares that type with -s", more));
}

absl::Status MessageCodec::Parse(Format format, std::string_view input,
                                 MessageRef message) {
  if (IsWireFormat(format)) {
    return message.ParseFromString(input, parse_binary_);
  }
  Begin(message.descriptor());
  return WithAnyHint(format == Format::kJson
                         ? ParseJson(input, message, parse_json_)
                         : ParseText(input, message, parse_text_),
                     "");
}

absl::Status MessageCodec::Merge(Format format, std::string_view input,
                                 MessageRef message) {
  // On the wire even a zero replaces an earlier value, as it would if the
  // inputs were joined.
  if (IsWireFormat(format))
    return message.MergeFromString(input, parse_binary_);
  DynamicMessage addition(message.descriptor());
  DYNPB_RETURN_IF_ERROR(Parse(format, input, &addition));
  return message.MergeFrom(addition);
}

absl::Status MessageCodec::Print(MessageView message, std::string* out) {
  if (IsWireFormat(to_.format))
    return message.SerializeToString(out, print_binary_);
  Begin(message.descriptor());
  DYNPB_RETURN_IF_ERROR(WithAnyHint(to_.format == Format::kJson
                                        ? PrintJson(message, out, print_json_)
                                        : PrintText(message, out, print_text_),
                                    ", or see its bytes with --to txtpb"));
  EndText(out);
  return absl::OkStatus();
}

bool MessageCodec::Transcode(Format format, std::string_view input,
                             Required required, JsonTranscoder* transcoder,
                             std::string* out) {
  Begin(transcoder->type());
  parse_json_.allow_partial = print_json_.allow_partial =
      required == Required::kIgnore;
  bool is_done = false;
  if (IsWireFormat(format) && to_.format == Format::kJson) {
    is_done = transcoder->BinaryToJson(input, out, print_json_).ok();
    if (is_done) EndText(out);
  } else if (format == Format::kJson && IsWireFormat(to_.format) &&
             !print_binary_.deterministic) {
    is_done = transcoder->JsonToBinary(input, out, parse_json_).ok();
  }
  parse_json_.allow_partial = print_json_.allow_partial = true;
  return is_done;
}

void MessageCodec::EndText(std::string* out) const {
  // A blank line would not count as a message.
  if (to_.has_lines() && out->empty()) *out = "# empty";
  if (!to_.framing.has_value() && !out->empty() && out->back() != '\n') {
    out->push_back('\n');
  }
}

}  // namespace dynpb::internal
