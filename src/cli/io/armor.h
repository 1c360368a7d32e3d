// Hex and base64, in the forms in which logs and debuggers show bytes.

#ifndef DYNPB_SRC_CLI_IO_ARMOR_H_
#define DYNPB_SRC_CLI_IO_ARMOR_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/cli/io/format.h"

namespace dynpb::internal {

// Both classes take one text in pieces of any size, the last of them marked.
// What they return is valid until the next call.

// Hex is in either case. Bytes may be parted by white space, "," ":" or "-",
// and led by "0x" or "\x", after which one digit is enough. Base64 is in either
// alphabet, wrapped or not, padded or not, and may be several texts joined.
class ArmorDecoder {
 public:
  explicit ArmorDecoder(Format armor) : armor_(armor) {}

  // An error starts with its line and column.
  absl::StatusOr<std::string_view> Decode(std::string_view piece, bool last);

 private:
  absl::Status AddHex(char c);
  absl::Status EndHexWord();
  absl::Status AddBase64(char c);
  absl::Status DecodeBase64(size_t count);
  absl::Status Locate(const absl::Status& status) const;

  Format armor_;
  std::string bytes_;
  std::string digits_;  // Those that are not decoded yet.
  size_t line_ = 1;
  size_t column_ = 1;
  bool after_backslash_ = false;
  std::optional<size_t> digits_since_prefix_;  // In a word that has a prefix.
};

// Writes lower-case hex or standard base64 on one line.
class ArmorEncoder {
 public:
  explicit ArmorEncoder(Format armor) : armor_(armor) {}

  std::string_view Encode(std::string_view piece, bool last);

 private:
  Format armor_;
  std::string bytes_;  // Those that don't yet fill a group of base64.
  std::string text_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_ARMOR_H_
