// A source of bytes, and the stages that decode one. A stage takes the stream
// before it, and holds no more than a piece unless it says so.

#ifndef DYNPB_SRC_CLI_IO_BYTE_STREAM_H_
#define DYNPB_SRC_CLI_IO_BYTE_STREAM_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/limits.h"
#include "src/cli/io/format.h"

namespace dynpb::internal {

class ByteStream {
 public:
  virtual ~ByteStream() = default;

  // The bytes that are ready, valid until the next call. Empty only at the end,
  // and from then on.
  virtual absl::StatusOr<std::string_view> Read() = 0;
};

class MemoryStream final : public ByteStream {
 public:
  explicit MemoryStream(std::string_view bytes) : bytes_(bytes) {}

  absl::StatusOr<std::string_view> Read() override {
    return std::exchange(bytes_, {});
  }

 private:
  std::string_view bytes_;
};

// Shows the start of a stream, and then passes on all of it.
class Lookahead final : public ByteStream {
 public:
  explicit Lookahead(ByteStream* source) : source_(*source) {}

  // Reads until `seen()` has `size` bytes or is the whole stream. Only before
  // the first `Read`.
  absl::Status Gather(size_t size);
  std::string_view seen() const { return seen_; }
  bool has_seen_all() const { return has_seen_all_; }

  absl::StatusOr<std::string_view> Read() override;

 private:
  ByteStream& source_;
  std::string seen_;
  bool has_seen_all_ = false;
  bool is_passed_on_ = false;
};

// Turns text in any of Unicode's encodings into UTF-8.
std::unique_ptr<ByteStream> NewTextStage(ByteStream* source);

// Takes off the armor of `encoding`. Hex in a pasted form is read whole.
std::unique_ptr<ByteStream> NewArmorStage(ByteStream* source,
                                          const Encoding& encoding,
                                          const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_BYTE_STREAM_H_
