// Reads one record of any kind, and says what is wrong with a malformed one.

#ifndef DYNPB_SRC_WIRE_RECORD_H_
#define DYNPB_SRC_WIRE_RECORD_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "dynpb/wire.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

enum class WireFault : uint8_t {
  kNone,
  kTruncated,
  kLongVarint,
  kBadTag,
  kNumberZero,
  kBadWireType,
  kLengthPastEnd,
  kUnmatchedEndGroup,
  kUnclosedGroup,
  kTooDeep,
  kBadUtf8,
};

// The position after a record, or a fault and the first byte of its cause.
struct Scan {
  const char* at;
  WireFault fault;

  bool ok() const { return fault == WireFault::kNone; }
};

// Reads the record at the start of [p, end) into all of `record` but its
// offset. Groups may nest `depth` deep. An end-group tag is a fault here.
Scan ScanRecord(const char* p, const char* end, int depth, Record* record);

// The position after the value at `p`, whose tag is `tag`. Returns null if the
// value is malformed, and for the tags of a group, which need `ScanRecord`.
inline const char* SkipValue(uint32_t tag, const char* p, const char* end) {
  const WireType type = TagType(tag);
  uint32_t size = 0;
  if (ABSL_PREDICT_TRUE(type == WireType::kLengthDelimited)) {
    p = ReadVarint32(p, end, &size);
  } else if (type == WireType::kVarint) {
    uint64_t value = 0;
    return ReadVarint(p, end, &value);
  } else if (type == WireType::kFixed32 || type == WireType::kFixed64) {
    size = type == WireType::kFixed32 ? 4 : 8;
  } else {
    return nullptr;
  }
  return p != nullptr && size <= static_cast<size_t>(end - p) ? p + size
                                                              : nullptr;
}

// Why the varint at the start of [p, end) cannot be read.
WireFault VarintFault(const char* p, const char* end);

// The error for `fault` at byte `offset`, such as "invalid UTF-8 at byte 41".
absl::Status FaultStatus(WireFault fault, size_t offset, int max_depth);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_RECORD_H_
