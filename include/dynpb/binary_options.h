// Options for reading and writing the binary wire format.

#ifndef DYNPB_BINARY_OPTIONS_H_
#define DYNPB_BINARY_OPTIONS_H_

#include "dynpb/limits.h"

namespace dynpb {

struct ParseOptions {
  // Accepts a message that lacks required fields.
  bool allow_partial = false;

  // Drops unknown fields, where they would be kept and written back.
  bool discard_unknown_fields = false;

  // Lets strings point into the input, which saves copying it. The input must
  // then stay alive and unchanged until the `DynamicMessage` is cleared, parsed
  // into or destroyed. Copies of the message own their strings. A `Cord` is
  // always copied.
  bool alias_input = false;

  Limits limits;
};

struct SerializeOptions {
  // Writes a message that lacks required fields.
  bool allow_partial = false;

  // Sorts map entries by key, so that equal messages give equal bytes.
  bool deterministic = false;

  Limits limits;
};

}  // namespace dynpb

#endif  // DYNPB_BINARY_OPTIONS_H_
