// Prints any bytes as Protoscope.

#ifndef DYNPB_SRC_PROTOSCOPE_DISASSEMBLE_H_
#define DYNPB_SRC_PROTOSCOPE_DISASSEMBLE_H_

#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"

namespace dynpb::internal {

struct DisassembleOptions {
  // Gives names and types, and marks unknown fields and overridden values.
  const MessageDescriptor* type = nullptr;
  // A table instead of plain source: each line has its offset and bytes, and
  // wire types and lengths are spelled out.
  bool explain = false;
  // Adds a terminal's colour codes.
  bool color = false;
  // What lies deeper than `max_depth` is printed as bytes.
  Limits limits;
};

// Takes the listing piece by piece, as it can be far larger than the input.
using TextSink = absl::FunctionRef<void(std::string_view)>;

// Always prints all of `bytes`, in linear time and without raw control
// characters. Without `explain` and `color`, the listing assembles to `bytes`.
// Returns the first fault in them, with its offset, or else that the memory
// limits left overridden values unmarked.
absl::Status Disassemble(std::string_view bytes, TextSink sink,
                         const DisassembleOptions& options = {});

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_DISASSEMBLE_H_
