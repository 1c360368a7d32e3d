// Reads one record of any kind, and says what is wrong with a malformed one.

#ifndef DYNPB_SRC_WIRE_RECORD_H_
#define DYNPB_SRC_WIRE_RECORD_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "dynpb/wire.h"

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

// The position after the record at `p`, or null where `ScanRecord` has a fault.
const char* SkipRecord(const char* p, const char* end, int depth);

// Why the varint at the start of [p, end) cannot be read.
WireFault VarintFault(const char* p, const char* end);

// The error for `fault` at byte `offset`, such as "invalid UTF-8 at byte 41".
absl::Status FaultStatus(WireFault fault, size_t offset, int max_depth);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_RECORD_H_
