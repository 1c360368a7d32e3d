#include "src/json/transcode/transcode.h"

#include "dynpb/dynamic_message.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/json/parse/parser.h"
#include "src/json/transcode/one_pass.h"
#include "src/message/root.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {

absl::Status BinaryToJson(const MessageDescriptor& type,
                          std::string_view binary,
                          const JsonPrintOptions& options, TakeResult take) {
  if (json::TryBinaryToJson(Layout::Of(type), binary, options, take))
    return absl::OkStatus();
  DynamicMessage message(type);
  std::string json;
  DYNPB_RETURN_IF_ERROR(BinaryToJsonThrough(&message, binary, options, &json));
  take(json);
  return absl::OkStatus();
}

absl::Status JsonToBinary(const MessageDescriptor& type, std::string_view json,
                          const JsonParseOptions& options, TakeResult take) {
  if (json::TryJsonToBinary(Layout::Of(type), json, options, take))
    return absl::OkStatus();
  DynamicMessage message(type);
  std::string binary;
  DYNPB_RETURN_IF_ERROR(JsonToBinaryThrough(&message, json, options, &binary));
  take(binary);
  return absl::OkStatus();
}

absl::Status BinaryToJsonThrough(MessageRef message, std::string_view binary,
                                 const JsonPrintOptions& options,
                                 std::string* out) {
  ParseOptions parse;
  parse.allow_partial = options.allow_partial;
  parse.discard_unknown_fields = parse.alias_input = true;
  parse.limits = options.limits;
  DYNPB_RETURN_IF_ERROR(message.MergeFromString(binary, parse));
  return PrintJson(message, out, options);
}

absl::Status JsonToBinaryThrough(MessageRef message, std::string_view json,
                                 const JsonParseOptions& options,
                                 std::string* out) {
  MemoryBudget budget(options.limits, json.size());
  DYNPB_RETURN_IF_ERROR(
      json::Parser(HandleAccess::root(message).arena(), options, budget)
          .ParseMessage(json, HandleAccess::layout(message),
                        HandleAccess::mutable_block(message)));
  SerializeOptions serialize;
  serialize.allow_partial = options.allow_partial;
  serialize.limits = options.limits;
  return message.SerializeToString(out, serialize);
}

}  // namespace dynpb::internal
