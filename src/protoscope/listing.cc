#include "src/protoscope/listing.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/str_format.h"
#include "src/base/absl_view.h"

namespace dynpb::internal {
namespace {

constexpr size_t kBytesPerLine = 8;
constexpr size_t kOffsetWidth = 8;  // With the gap after it.
constexpr size_t kBytesWidth = 3 * kBytesPerLine + 1;
// Past this, more indentation would only make the listing quadratic.
constexpr int kDeepestIndent = 100;

constexpr std::string_view kTagColor = "\x1b[36m";
constexpr std::string_view kNoteColor = "\x1b[2m";
constexpr std::string_view kFaultColor = "\x1b[1;31m";

}  // namespace

Listing::Listing(std::string_view input, TextSink sink,
                 const DisassembleOptions& options)
    : input_(input), sink_(sink), options_(options) {
  if (!options_.explain) return;
  AppendPainted(kNoteColor,
                "offset  bytes                    field:wire type, value");
  EndLine();
}

void Listing::Add(const Line& line) {
  if (options_.explain) {
    AppendColumns(line.bytes.substr(0, kBytesPerLine));
    text_.append(kBytesWidth - 3 * std::min(line.bytes.size(), kBytesPerLine),
                 ' ');
  }
  text_.append(2 * static_cast<size_t>(std::min(line.depth, kDeepestIndent)),
               ' ');
  AppendPainted(kTagColor, line.tag);
  Append(&text_, line.tag.empty() || line.value.empty() ? "" : " ", line.value);
  if (!line.note.empty()) {
    if (!line.tag.empty() || !line.value.empty()) text_ += "  ";
    AppendPainted(line.faulty ? kFaultColor : kNoteColor, Cat("# ", line.note));
  }
  EndLine();
  if (!options_.explain) return;
  for (size_t i = kBytesPerLine; i < line.bytes.size(); i += kBytesPerLine) {
    AppendColumns(line.bytes.substr(i, kBytesPerLine));
    EndLine();
  }
}

void Listing::PointAt(size_t offset, const absl::Status& fault) {
  if (!options_.explain) return;
  EndLine();
  const size_t before = std::min(offset, kBytesPerLine / 2);
  AppendColumns(input_.substr(offset - before, kBytesPerLine));
  const size_t shown = std::min(input_.size() - offset + before, kBytesPerLine);
  const size_t caret = text_.size() - 3 * (shown - before);
  EndLine();
  text_.append(caret, ' ');
  AppendPainted(kFaultColor, Cat("^^ ", fault.message()));
  EndLine();
}

// Leaves a space after each byte.
void Listing::AppendColumns(std::string_view bytes) {
  absl::StrAppendFormat(&text_, "%*d  ", static_cast<int>(kOffsetWidth) - 2,
                        bytes.data() - input_.data());
  for (const char c : bytes) {
    Append(&text_, absl::Hex(static_cast<uint8_t>(c), absl::kZeroPad2), " ");
  }
}

void Listing::AppendPainted(std::string_view color, std::string_view text) {
  if (options_.color && !text.empty()) {
    Append(&text_, color, text, "\x1b[0m");
  } else {
    text_.append(text);
  }
}

void Listing::EndLine() {
  text_.erase(text_.find_last_not_of(' ') + 1);
  text_.push_back('\n');
  sink_(text_);
  text_.clear();
}

}  // namespace dynpb::internal
