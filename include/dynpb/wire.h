// Reads and writes the records of the wire format, without a schema.
//
//   std::string bytes;
//   dynpb::RecordWriter writer(&bytes);
//   writer.Varint(1, 150);
//   writer.Bytes(2, "testing");
//   if (!writer.status().ok()) return writer.status();
//
//   dynpb::RecordReader reader(bytes);
//   for (dynpb::Record record; reader.Next(&record);) {
//     if (record.number == 2) Use(record.payload);
//   }
//   if (!reader.status().ok()) return reader.status();
//
// A reader or a writer belongs to one thread at a time.

#ifndef DYNPB_WIRE_H_
#define DYNPB_WIRE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/limits.h"

namespace dynpb {

inline constexpr int kMaxFieldNumber = (1 << 29) - 1;

enum class WireType : uint8_t {
  kVarint = 0,
  kFixed64 = 1,
  kLengthDelimited = 2,
  kStartGroup = 3,
  kEndGroup = 4,
  kFixed32 = 5,
};

// The varint form of `sint32` and `sint64` values.
constexpr uint64_t ZigZagEncode(int64_t value) {
  return (static_cast<uint64_t>(value) << 1) ^
         static_cast<uint64_t>(value >> 63);
}
constexpr int64_t ZigZagDecode(uint64_t value) {
  return static_cast<int64_t>((value >> 1) ^ (0 - (value & 1)));
}

// A tag and its value. The views point into the reader's input.
struct Record {
  int number = 0;
  // Never `kEndGroup`: a whole group is one record of type `kStartGroup`.
  WireType type = WireType::kVarint;
  // The bits of a varint or of a fixed-width value, else 0.
  uint64_t value = 0;
  // The contents of a length-delimited record or of a group, else empty.
  std::string_view payload;
  // The whole record as it was written, and where in the input it starts.
  std::string_view bytes;
  size_t offset = 0;
};

struct RecordOptions {
  // Groups may nest `limits.max_depth` deep.
  Limits limits;
};

// Steps through the records of one message. To descend into a submessage or a
// group, give its payload to another reader.
class RecordReader {
 public:
  // `input` must outlive the reader and its records.
  explicit RecordReader(std::string_view input,
                        const RecordOptions& options = {})
      : input_(input), max_depth_(options.limits.max_depth) {}

  // Returns false at the end of the input, and from the first malformed record
  // on. `status()` tells which.
  [[nodiscard]] bool Next(Record* record);

  // Why `Next` stopped early, with the byte offset, or OK.
  const absl::Status& status() const { return status_; }

 private:
  std::string_view input_;
  size_t offset_ = 0;
  int max_depth_;
  absl::Status status_;
};

// Appends records to a string. A field number outside 1 to `kMaxFieldNumber`,
// or a payload of 2 GiB or more, sets `status()`, and nothing is written from
// then on.
class RecordWriter {
 public:
  // `out` must outlive the writer.
  explicit RecordWriter(std::string* out) : out_(out) {}

  void Varint(int number, uint64_t value);
  void Fixed32(int number, uint32_t value);
  void Fixed64(int number, uint64_t value);
  // A string, a serialized submessage or a packed run.
  void Bytes(int number, std::string_view payload);
  // `records` is the serialized body of the group.
  void Group(int number, std::string_view records);

  const absl::Status& status() const { return status_; }

 private:
  bool Admit(int number, size_t payload_size);
  void Enclose(std::string_view head, std::string_view body,
               std::string_view tail);

  std::string* out_;
  absl::Status status_;
};

}  // namespace dynpb

#endif  // DYNPB_WIRE_H_
