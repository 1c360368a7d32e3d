// Positions in a text, as people count them.

#ifndef DYNPB_SRC_DESCRIPTOR_SOURCE_POSITION_H_
#define DYNPB_SRC_DESCRIPTOR_SOURCE_POSITION_H_

#include <cstddef>
#include <string>
#include <string_view>

namespace dynpb::internal {

// Both count from 1. A column is a character, so a tab is one.
struct LineAndColumn {
  size_t line;
  size_t column;
};
// Where byte `offset` of `input` is. This takes time in proportion to `offset`.
LineAndColumn Locate(std::string_view input, size_t offset);

// The line around byte `offset`, and under it a second line with a caret. Both
// are short, and safe for a terminal.
std::string Excerpt(std::string_view input, size_t offset);

// `text` with '?' for each character that is invalid or could steer a terminal.
std::string Printable(std::string_view text);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_SOURCE_POSITION_H_
