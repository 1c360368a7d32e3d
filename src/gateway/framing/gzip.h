// Inflates gzip and zlib data, up to a size that the caller sets.

#ifndef DYNPB_SRC_GATEWAY_FRAMING_GZIP_H_
#define DYNPB_SRC_GATEWAY_FRAMING_GZIP_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace dynpb::internal {

// Without zlib, all compressed data is `Unimplemented`.
#ifdef DYNPB_NO_ZLIB
inline constexpr bool kCanInflate = false;
#else
inline constexpr bool kCanInflate = true;
#endif

// Inflates one stream, which may come in pieces that are cut anywhere. Its
// header tells gzip from zlib. Several members in a row are one stream, as they
// are to `gunzip`. Corrupt data is `InvalidArgument`.
class Inflater {
 public:
  Inflater();
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater();

  // Appends at most `most` bytes to `out`, and removes from `input` what it has
  // read. If it appends fewer, `input` is empty and all of it has come out.
  // After an error, `out` ends in what came before the fault.
  absl::Status Inflate(std::string_view* input, size_t most, std::string* out);

  // An error unless the input so far ends where a member does.
  absl::Status Finish() const;

 private:
  struct Stream;

  std::unique_ptr<Stream> stream_;
};

// The whole of `compressed`. More than `max_bytes` is `ResourceExhausted`,
// which is found without holding more than that. The error calls the cap
// `limit_name`.
absl::StatusOr<std::string> Inflate(std::string_view compressed,
                                    size_t max_bytes,
                                    std::string_view limit_name);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FRAMING_GZIP_H_
