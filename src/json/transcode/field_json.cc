#include "src/json/transcode/field_json.h"

#include "src/base/status.h"
#include "src/json/parse/parser.h"
#include "src/json/print/printer.h"
#include "src/json/scan/escape.h"
#include "src/message/root.h"
#include "src/message/slots.h"
#include "src/reflection/handle_access.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

using json::JsonString;
using Source = json::Parser::Source;

absl::Status ParseInto(std::string_view json, MessageRef message,
                       const FieldDescriptor& field,
                       const JsonParseOptions& options, MemoryBudget& budget,
                       Source source) {
  const Field& target = HandleAccess::layout(message).field(field);
  Block& block = HandleAccess::mutable_block(message);
  if (source == Source::kDocument || !field.is_repeated()) {
    ClearField(block, target);
  }
  return json::Parser(HandleAccess::root(message).arena(), options, budget,
                      source)
      .ParseField(json, HandleAccess::layout(message), block, target);
}

absl::Status CheckUtf8(std::string_view text) {
  if (IsValidUtf8(text)) return absl::OkStatus();
  return Invalid("invalid UTF-8 in ", Quoted(text));
}

}  // namespace

absl::Status PrintFieldJson(MessageView message, const FieldDescriptor& field,
                            std::string* out, const JsonPrintOptions& options) {
  const Layout& layout = HandleAccess::layout(message);
  return json::Printer(options).PrintField(layout, HandleAccess::block(message),
                                           layout.field(field), out);
}

absl::Status ParseMessageJson(std::string_view json, MessageRef out,
                              const JsonParseOptions& options,
                              MemoryBudget& budget) {
  Root& root = HandleAccess::root(out);
  Block& message = HandleAccess::mutable_block(out);
  return root.Replace(message, json, [&](std::string_view input) {
    return json::Parser(root.arena(), options, budget)
        .ParseMessage(input, HandleAccess::layout(out), message);
  });
}

absl::Status ParseFieldJson(std::string_view json, MessageRef message,
                            const FieldDescriptor& field,
                            const JsonParseOptions& options,
                            MemoryBudget& budget) {
  return ParseInto(json, message, field, options, budget, Source::kDocument);
}

absl::Status ParseFieldString(std::string_view text, MessageRef message,
                              const FieldDescriptor& field,
                              const JsonParseOptions& options,
                              MemoryBudget& budget) {
  DYNPB_RETURN_IF_ERROR(CheckUtf8(text));
  std::string json = JsonString(text);
  if (field.is_repeated() && !field.is_map()) json = Cat("[", json, "]");
  return ParseInto(json, message, field, options, budget, Source::kParameter);
}

absl::Status ParseEntryStrings(std::string_view key, std::string_view value,
                               MessageRef message, const FieldDescriptor& map,
                               const JsonParseOptions& options,
                               MemoryBudget& budget) {
  DYNPB_RETURN_IF_ERROR(CheckUtf8(key));
  DYNPB_RETURN_IF_ERROR(CheckUtf8(value));
  return ParseInto(Cat("{", JsonString(key), ":", JsonString(value), "}"),
                   message, map, options, budget, Source::kParameter);
}

}  // namespace dynpb::internal
