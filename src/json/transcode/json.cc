#include "dynpb/json.h"

#include "absl/cleanup/cleanup.h"
#include "src/json/print/printer.h"
#include "src/json/transcode/field_json.h"
#include "src/json/transcode/one_pass.h"
#include "src/json/transcode/transcode.h"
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

// The message is cleared after a call, and so not before: an arena learns how
// much to keep from what it holds each time it is reset.

absl::Status JsonTranscoder::BinaryToJson(std::string_view binary,
                                          std::string* out,
                                          const JsonPrintOptions& options) {
  const absl::Cleanup clear = [this] { message_.Clear(); };
  if (internal::json::TryBinaryToJson(
          HandleAccess::layout(message_), binary, options,
          [out](std::string_view json) { out->assign(json); })) {
    return absl::OkStatus();
  }
  return internal::BinaryToJsonThrough(&message_, binary, options, out);
}

absl::Status JsonTranscoder::JsonToBinary(std::string_view json,
                                          std::string* out,
                                          const JsonParseOptions& options) {
  const absl::Cleanup clear = [this] { message_.Clear(); };
  if (internal::json::TryJsonToBinary(
          HandleAccess::layout(message_), json, options,
          [out](std::string_view binary) { out->assign(binary); })) {
    return absl::OkStatus();
  }
  return internal::JsonToBinaryThrough(&message_, json, options, out);
}

}  // namespace dynpb
