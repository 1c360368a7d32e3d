// Indentation and HTML-safe escapes. They are a pass of their own over compact
// JSON, so that the printer's loops pay nothing for them.

#ifndef DYNPB_SRC_JSON_PRINT_RESTYLE_H_
#define DYNPB_SRC_JSON_PRINT_RESTYLE_H_

#include <optional>
#include <string_view>

#include "dynpb/json.h"
#include "src/json/scan/text_buffer.h"

namespace dynpb::internal::json {

// `json` is valid and has no white space. Returns null if `buffer` refuses.
char* Restyle(std::string_view json, const JsonPrintOptions& options,
              TextBuffer& buffer, char* out);

// The compact JSON that ends at `end` in the output buffer, in the style that
// `options` ask for, or nothing if that is too large.
inline std::optional<std::string_view> FinishText(
    const char* end, const JsonPrintOptions& options, TextBuffers& buffers) {
  const TextBuffer* buffer = &buffers.output();
  if (options.indent > 0 || options.html_safe) {
    TextBuffer& restyled = buffers.spare();
    end = Restyle(buffer->text(end), options, restyled,
                  restyled.Start(buffer->max_size()));
    buffer = &restyled;
  }
  if (end == nullptr || buffer->too_large(end)) return std::nullopt;
  buffers.NoteNeed(buffer->text(end).size());
  return buffer->text(end);
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PRINT_RESTYLE_H_
