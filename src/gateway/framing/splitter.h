// Cuts a body into messages, one at a time, so that a caller can stop at any.

#ifndef DYNPB_SRC_GATEWAY_FRAMING_SPLITTER_H_
#define DYNPB_SRC_GATEWAY_FRAMING_SPLITTER_H_

#include <cstddef>
#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/framing.h"

namespace dynpb::internal {

// The most bytes that a message may have, and the option that says so.
struct SizeCap {
  // `ResourceExhausted`, which a splitter returns for nothing else.
  absl::Status Exceeded() const;

  size_t bytes;
  std::string_view name;
};

// Neither the messages nor an error depend on how the body is cut into pieces.
class Splitter {
 public:
  virtual ~Splitter() = default;

  // Reads from `input` up to the end of a message, and returns true. Otherwise
  // it reads all of `input`. `is_last` says that nothing follows `input`. The
  // payload is valid until the next call, and as long as the input is. There
  // is no call after an error.
  virtual absl::StatusOr<bool> Next(std::string_view* input, bool is_last,
                                    Frame* message) = 0;
};

// The whole body is one message, even if it is empty.
std::unique_ptr<Splitter> NewWholeBodySplitter(SizeCap cap);

// Messages of `size` bytes, and one for the rest. An empty body is one message.
std::unique_ptr<Splitter> NewFixedSizeSplitter(size_t size);

// gRPC's frames, which Connect and gRPC-Web requests have too.
std::unique_ptr<Splitter> NewGrpcSplitter(SizeCap cap);

// These decode the body for `inner`, a block at a time. An empty body is not
// inflated. Base64 may have padding in its midst, where a sender has flushed.
std::unique_ptr<Splitter> NewInflatingSplitter(std::unique_ptr<Splitter> inner);
std::unique_ptr<Splitter> NewBase64Splitter(std::unique_ptr<Splitter> inner);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FRAMING_SPLITTER_H_
