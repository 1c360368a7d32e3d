// What `JsonTranscoder` does, for callers that keep no object between requests
// or that want the result somewhere other than in a string of its own.

#ifndef DYNPB_SRC_JSON_TRANSCODE_TRANSCODE_H_
#define DYNPB_SRC_JSON_TRANSCODE_TRANSCODE_H_

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/json.h"
#include "dynpb/message_ref.h"

namespace dynpb::internal {

// Is lent the whole result once, and only on success. The input is no longer
// needed by then.
using TakeResult = absl::FunctionRef<void(std::string_view)>;

absl::Status BinaryToJson(const MessageDescriptor& type,
                          std::string_view binary,
                          const JsonPrintOptions& options, TakeResult take);

absl::Status JsonToBinary(const MessageDescriptor& type, std::string_view json,
                          const JsonParseOptions& options, TakeResult take);

// The general path alone, which has the last word on all input. `message` is
// empty, and is left for the caller to clear.
absl::Status BinaryToJsonThrough(MessageRef message, std::string_view binary,
                                 const JsonPrintOptions& options,
                                 std::string* out);
absl::Status JsonToBinaryThrough(MessageRef message, std::string_view json,
                                 const JsonParseOptions& options,
                                 std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_JSON_TRANSCODE_TRANSCODE_H_
