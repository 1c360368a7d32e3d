#include "src/json/transcode/transcode.h"

#include <string>

#include "src/base/status.h"

namespace dynpb::internal {

absl::Status BinaryToJson(const MessageDescriptor& type,
                          std::string_view binary,
                          const JsonPrintOptions& options, TakeResult take) {
  std::string json;
  DYNPB_RETURN_IF_ERROR(
      JsonTranscoder(type).BinaryToJson(binary, &json, options));
  take(json);
  return absl::OkStatus();
}

absl::Status JsonToBinary(const MessageDescriptor& type, std::string_view json,
                          const JsonParseOptions& options, TakeResult take) {
  std::string binary;
  DYNPB_RETURN_IF_ERROR(
      JsonTranscoder(type).JsonToBinary(json, &binary, options));
  take(binary);
  return absl::OkStatus();
}

}  // namespace dynpb::internal
