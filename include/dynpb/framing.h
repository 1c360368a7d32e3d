// Cuts a stream of bytes into messages, and joins messages into a stream.
//
//   dynpb::FrameReader reader(dynpb::Framing::kGrpc);
//   dynpb::FrameWriter writer(dynpb::Framing::kDelimited);
//   for (bool more = true; more;) {
//     std::string_view piece = Receive();  // Any number of bytes.
//     more = !piece.empty();
//     more ? reader.Feed(piece) : reader.Close();
//     for (dynpb::Frame frame; reader.Next(&frame);) {
//       if (absl::Status s = writer.Write(frame, &out); !s.ok()) return s;
//     }
//     if (!reader.status().ok()) return reader.status();
//   }
//
// Neither class does any I/O or looks inside a message, and neither holds more
// than one frame. Each serves one stream, on one thread at a time.

#ifndef DYNPB_FRAMING_H_
#define DYNPB_FRAMING_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/limits.h"

namespace dynpb {
namespace internal {
class GrpcSplitter;
}  // namespace internal

enum class Framing : uint8_t {
  // A byte that says "compressed", then the length in four big-endian bytes.
  kGrpc,
  // The length as a varint, as Java's `writeDelimitedTo` writes it.
  kDelimited,
  // One message on each line, as in JSON Lines. A line ends in LF or CRLF, or
  // with the stream. Blank lines are no messages.
  kLines,
};

struct FrameOptions {
  // A payload may have up to `limits.max_frame_bytes` bytes.
  Limits limits;
};

struct Frame {
  std::string_view payload;
  // gRPC only: the payload is compressed, as the call's `grpc-encoding` says.
  bool compressed = false;
  // Set by the reader, and ignored by the writer: which message of the stream
  // this is, from 1, and the byte at which its frame starts.
  uint64_t number = 0;
  uint64_t offset = 0;
};

class FrameReader {
 public:
  explicit FrameReader(Framing framing, const FrameOptions& options = {});

  // Gives the reader the next piece of the stream. The piece is not copied: it
  // must stay valid, and no other may be fed, until `Next` returns false.
  void Feed(std::string_view piece);

  // Says that no piece will follow. Call `Next` again afterwards: it returns a
  // last line that has no line break, or finds that a frame is cut short.
  void Close() { closed_ = true; }

  // Returns false if the bytes so far hold no further frame, and from the first
  // error on. `status()` tells which. The payload is valid until the next call,
  // and points into the piece if it lies wholly within it.
  [[nodiscard]] bool Next(Frame* frame);

  // OK, or the error with its message's number and offset. A frame over the
  // limit is `ResourceExhausted` as soon as its length is read, or, for a line,
  // before more than the limit is buffered.
  const absl::Status& status() const { return status_; }

 private:
  friend class internal::GrpcSplitter;

  bool NextPrefixed(std::string_view* payload);
  bool NextLine(std::string_view* payload);
  bool ReadPrefix();
  std::string_view Take(size_t size);
  std::string_view Complete(std::string_view last_part);
  bool Fail(const absl::Status& cause);

  Framing framing_;
  size_t max_bytes_;
  std::string_view piece_;  // What is left of it.
  bool closed_ = false;
  uint64_t position_ = 0;  // Of `piece_` in the stream.
  uint64_t frames_read_ = 0;
  absl::Status status_;

  // The frame in progress.
  uint64_t offset_ = 0;
  std::string prefix_;
  std::optional<size_t> size_;  // Known once the prefix is whole.
  std::string buffer_;          // Its payload from earlier pieces.
  bool buffer_is_lent_ = false;
};

class FrameWriter {
 public:
  explicit FrameWriter(Framing framing, const FrameOptions& options = {});

  // For a message that comes in pieces: keeps `piece` to go before the payload
  // of the next `Write`. A piece that passes the limit is refused and not kept,
  // and that `Write` fails too.
  absl::Status Append(std::string_view piece);

  // Appends one frame to `out`, which the payload must not point into. Refuses
  // what a reader would not return as it was: a frame over the limit, a
  // compressed one outside gRPC, a line that is blank or holds CR or LF. After
  // an error `out` is unchanged, and the next frame may be written.
  absl::Status Write(const Frame& frame, std::string* out);

 private:
  absl::Status Check(const Frame& frame) const;

  Framing framing_;
  size_t max_bytes_;
  std::string pieces_;
  size_t pieces_size_ = 0;  // Counts refused pieces too.
};

}  // namespace dynpb

#endif  // DYNPB_FRAMING_H_
