// Reads the values of flags. An error says what the flag takes.

#ifndef DYNPB_SRC_CLI_COMMANDS_FLAG_VALUES_H_
#define DYNPB_SRC_CLI_COMMANDS_FLAG_VALUES_H_

#include <cstddef>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/framing.h"
#include "src/cli/io/format.h"

namespace dynpb::internal {

absl::StatusOr<Format> ParseFormat(std::string_view word);
absl::StatusOr<Format> ParseWireFormat(std::string_view word);
absl::StatusOr<Framing> ParseFraming(std::string_view word);

// From 0 to `most`.
absl::StatusOr<int> ParseCount(std::string_view word, int most);
// Finite, and not negative.
absl::StatusOr<double> ParseTolerance(std::string_view word);
// A number of bytes, or of KiB, MiB or GiB.
absl::StatusOr<size_t> ParseSize(std::string_view word);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_FLAG_VALUES_H_
