// Spells bytes as Protoscope literals that assemble to exactly those bytes.

#ifndef DYNPB_SRC_PROTOSCOPE_LITERAL_H_
#define DYNPB_SRC_PROTOSCOPE_LITERAL_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "dynpb/descriptor.h"

namespace dynpb::internal {

// "long-form:N " if `value` was written in more bytes than it needs, else "".
std::string LongForm(uint64_t value, size_t size);

// One whole value of the number, bool or enum `type`.
std::string NumberLiteral(FieldType type, std::string_view bytes);

// As much of a payload as fits one line.
struct Row {
  size_t size = 0;  // In bytes of the payload.
  std::string text;
};

// The first row of `payload`, which is not empty: quoted for a string, packed
// values for a number, and hex for other types and for what is no whole value.
Row FirstRow(FieldType type, std::string_view payload);

// The length of the value of the number `type` that `bytes` start with, or 0 if
// it is malformed or cut short.
size_t NumberSize(FieldType type, std::string_view bytes);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_LITERAL_H_
