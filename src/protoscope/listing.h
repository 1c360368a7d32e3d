// Lays out the disassembler's lines: indentation, comments, colour, and the
// columns of an explanation.

#ifndef DYNPB_SRC_PROTOSCOPE_LISTING_H_
#define DYNPB_SRC_PROTOSCOPE_LISTING_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/protoscope/disassemble.h"

namespace dynpb::internal {

class Listing {
 public:
  struct Line {
    std::string_view bytes;  // The part of the input that the line spells.
    int depth = 0;
    std::string tag;
    std::string value;
    std::string note;
    bool faulty = false;
  };

  // The arguments must outlive the listing.
  Listing(std::string_view input, TextSink sink,
          const DisassembleOptions& options);

  void Add(const Line& line);

  // Ends an explanation with `fault`, and a caret under the byte at `offset`.
  void PointAt(size_t offset, const absl::Status& fault);

 private:
  void AppendColumns(std::string_view bytes);
  void AppendPainted(std::string_view color, std::string_view text);
  void EndLine();

  std::string_view input_;
  TextSink sink_;
  const DisassembleOptions& options_;
  std::string text_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_LISTING_H_
