#include "tests/support/literals.h"

#include "dynpb/load_schema.h"
#include "dynpb/protoscope.h"
#include "dynpb/text_format.h"
#include "src/base/absl_view.h"

namespace dynpb::test {

Schema::Schema(std::string_view source, Caller caller)
    : pool_(ValueOf(LoadSchemaFromMemory({{"test.proto", std::string(source)}}),
                    caller)) {}

const MessageDescriptor& Schema::operator[](std::string_view full_name) const {
  const MessageDescriptor* type = pool_->FindMessage(full_name);
  if (type == nullptr) Die(internal::Cat("the schema has no ", full_name));
  return *type;
}

std::string Wire(std::string_view protoscope, Caller caller) {
  return ValueOf(AssembleProtoscope(protoscope), caller);
}

DynamicMessage FromWire(const MessageDescriptor& type,
                        std::string_view protoscope, Caller caller) {
  ParseOptions options;
  options.allow_partial = true;
  DynamicMessage message(type);
  Must(message.ParseFromString(Wire(protoscope, caller), options), caller);
  return message;
}

DynamicMessage FromText(const MessageDescriptor& type, std::string_view text,
                        Caller caller) {
  TextParseOptions options;
  options.allow_partial = true;
  DynamicMessage message(type);
  Must(ParseText(text, &message, options), caller);
  return message;
}

std::string ToBytes(MessageView message, Caller caller) {
  SerializeOptions options;
  options.allow_partial = true;
  options.deterministic = true;
  std::string bytes;
  Must(message.SerializeToString(&bytes, options), caller);
  return bytes;
}

std::string ToText(MessageView message, Caller caller) {
  TextPrintOptions options;
  options.single_line = true;
  std::string text;
  Must(PrintText(message, &text, options), caller);
  return text;
}

std::string Repeat(std::string_view piece, size_t count) {
  std::string whole;
  whole.reserve(piece.size() * count);
  for (size_t i = 0; i < count; ++i) whole.append(piece);
  return whole;
}

}  // namespace dynpb::test
