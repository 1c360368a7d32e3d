// Knows compressed data by its first bytes, and inflates gzip and zlib.

#ifndef DYNPB_SRC_CLI_IO_COMPRESSION_H_
#define DYNPB_SRC_CLI_IO_COMPRESSION_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/limits.h"
#include "src/cli/io/byte_stream.h"

namespace dynpb::internal {

bool IsGzip(std::string_view bytes);

// "`bytes` is compressed with zstd, ...", for the kinds that dynpb cannot read.
std::optional<std::string> NameOtherCompression(std::string_view bytes);

// Inflates a stream that is gzip or zlib, and passes on any other. A message
// may start as zlib does, so that counts only if `proof_bytes` of the stream,
// or all of a shorter one, inflate without a fault. So many may be held.
std::unique_ptr<ByteStream> NewInflatingStage(ByteStream* source,
                                              size_t proof_bytes);

// The inflated form of one message of a stream, or nothing if it is not
// compressed. `is_flagged` says that its frame calls it compressed.
absl::StatusOr<std::optional<std::string>> InflateMessage(
    std::string_view payload, bool is_flagged, const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_COMPRESSION_H_
