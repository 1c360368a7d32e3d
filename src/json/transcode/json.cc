#include "dynpb/json.h"

#include "src/json/parse/parser.h"
#include "src/json/print/printer.h"
#include "src/json/transcode/field_json.h"
#include "src/message/root.h"
#include "src/reflection/handle_access.h"

namespace dynpb {

using internal::HandleAccess;

absl::Status PrintJson(MessageView message, std::string* out,
                       const JsonPrintOptions& options) {
  return internal::json::Printer(options).PrintMessage(
      HandleAccess::layout(message), HandleAccess::block(message), out);
}

absl::Status ParseJson(std::string_view json, MessageRef out,
                       const JsonParseOptions& options) {
  internal::MemoryBudget budget(options.limits, json.size());
  return internal::ParseMessageJson(json, out, options, budget);
}

// The transcoder clears its message after a call, and so not before: an arena
// learns how much to keep from what it holds each time it is reset.

absl::Status JsonTranscoder::BinaryToJson(std::string_view binary,
                                          std::string* out,
                                          const JsonPrintOptions& options) {
  ParseOptions parse;
  parse.allow_partial = options.allow_partial;
  parse.discard_unknown_fields = parse.alias_input = true;
  parse.limits = options.limits;
  absl::Status status = message_.MergeFromString(binary, parse);
  if (status.ok()) status = PrintJson(message_, out, options);
  message_.Clear();
  return status;
}

absl::Status JsonTranscoder::JsonToBinary(std::string_view json,
                                          std::string* out,
                                          const JsonParseOptions& options) {
  const MessageRef message = &message_;
  internal::MemoryBudget budget(options.limits, json.size());
  absl::Status status =
      internal::json::Parser(HandleAccess::root(message).arena(), options,
                             budget)
          .ParseMessage(json, HandleAccess::layout(message),
                        HandleAccess::mutable_block(message));
  SerializeOptions serialize;
  serialize.allow_partial = options.allow_partial;
  serialize.limits = options.limits;
  if (status.ok()) status = message.SerializeToString(out, serialize);
  message.Clear();
  return status;
}

}  // namespace dynpb
