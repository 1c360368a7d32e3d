// Lays out source text: indented blocks, and blank lines between them.

#ifndef DYNPB_SRC_CLI_PROTO_SOURCE_WRITER_H_
#define DYNPB_SRC_CLI_PROTO_SOURCE_WRITER_H_

#include <string>
#include <string_view>
#include <utility>

namespace dynpb::internal {

class SourceWriter {
 public:
  // `text` may have several lines.
  void Line(std::string_view text);

  // Asks for a blank line, unless a block starts or ends here.
  void Gap() { wants_gap_ = true; }

  void Open(std::string_view head);
  void Close();

  std::string Finish() && { return std::move(text_); }

 private:
  std::string text_;
  std::string indent_;
  bool wants_gap_ = false;
  bool at_block_start_ = true;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_PROTO_SOURCE_WRITER_H_
