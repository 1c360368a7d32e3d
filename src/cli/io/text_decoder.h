// `DecodeTextFile` for a file that arrives in pieces.

#ifndef DYNPB_SRC_CLI_IO_TEXT_DECODER_H_
#define DYNPB_SRC_CLI_IO_TEXT_DECODER_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace dynpb::internal {

class TextDecoder {
 public:
  // Returns as much text as the pieces so far complete, valid until the next
  // call and as long as `piece`.
  absl::StatusOr<std::string_view> Decode(std::string_view piece, bool last);

 private:
  absl::StatusOr<std::string_view> DecodeWide(bool last);

  // The byte order mark of the file's encoding, once that is known. Empty for
  // UTF-8.
  std::optional<std::string_view> mark_;
  std::string pending_;
  std::string text_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_TEXT_DECODER_H_
