// --hex-bytes, and the warning that OTLP's JSON needs it: its ids are hex,
// which is valid base64 too, and so would be misread without an error.

#ifndef DYNPB_SRC_CLI_COMMANDS_HEX_IDS_H_
#define DYNPB_SRC_CLI_COMMANDS_HEX_IDS_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// A usage error unless each of `names` is that of a `bytes` field.
absl::Status CheckHexBytes(const std::vector<std::string>& names,
                           const DescriptorPool& pool);

class HexIdWatch {
 public:
  // Watches the id fields of `pool` that `hex_bytes` leaves as base64.
  HexIdWatch(const DescriptorPool& pool,
             const std::vector<std::string>& hex_bytes);

  // An error, once, if `json` gives one of them in hex.
  absl::Status Check(std::string_view json);

 private:
  std::vector<const FieldDescriptor*> fields_;  // One for each name.
  std::string flag_;                            // The value to advise.
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_HEX_IDS_H_
