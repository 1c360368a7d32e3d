#include "src/cli/proto_source/writer.h"

#include "absl/strings/str_split.h"
#include "src/base/absl_view.h"

namespace dynpb::internal {

void SourceWriter::Line(std::string_view text) {
  if (wants_gap_ && !at_block_start_) text_ += '\n';
  wants_gap_ = at_block_start_ = false;
  for (const auto line : absl::StrSplit(ToAbsl(text), '\n')) {
    Append(&text_, indent_, line, "\n");
  }
}

void SourceWriter::Open(std::string_view head) {
  Gap();
  Line(Cat(head, " {"));
  indent_ += "  ";
  at_block_start_ = true;
}

void SourceWriter::Close() {
  indent_.resize(indent_.size() - 2);
  Append(&text_, indent_, "}\n");
  if (std::exchange(at_block_start_, false)) {
    text_.replace(text_.rfind('{'), std::string::npos, "{}\n");
  }
  Gap();
}

}  // namespace dynpb::internal
