// The bounds that dynpb puts on untrusted input, in every format.
//
//   dynpb::ParseOptions options;
//   options.limits.max_depth = 20;
//
// Input past a limit is refused with `ResourceExhausted`, and the error names
// the member below that would admit it.

#ifndef DYNPB_LIMITS_H_
#define DYNPB_LIMITS_H_

#include <cstddef>

namespace dynpb {

struct Limits {
  // One serialized message, in or out. The default is the format's own limit,
  // and a larger value has no effect.
  size_t max_message_bytes = (size_t{1} << 31) - 1;

  // Levels of nesting below the outermost message. Submessages, groups, map
  // entries, unknown groups, `Any` payloads and option literals count together.
  // Some formats recurse, so a value far above the default needs a stack to
  // match.
  int max_depth = 100;

  // One parse may take `max_memory_bytes`, plus `max_memory_per_input_byte` for
  // each byte of its input.
  size_t max_memory_bytes = size_t{64} << 20;
  size_t max_memory_per_input_byte = 64;

  // One frame of a stream. The default is gRPC's.
  size_t max_frame_bytes = size_t{4} << 20;

  // One file of `.proto` source.
  size_t max_schema_file_bytes = size_t{64} << 20;

  // The longest chain of files that import one another.
  int max_import_depth = 1000;
};

}  // namespace dynpb

#endif  // DYNPB_LIMITS_H_
