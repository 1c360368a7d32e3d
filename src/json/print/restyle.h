// Indentation and HTML-safe escapes. They are a pass of their own over compact
// JSON, so that the printer's loops pay nothing for them.

#ifndef DYNPB_SRC_JSON_PRINT_RESTYLE_H_
#define DYNPB_SRC_JSON_PRINT_RESTYLE_H_

#include <string_view>

#include "dynpb/json.h"
#include "src/json/scan/text_buffer.h"

namespace dynpb::internal::json {

inline bool NeedsRestyling(const JsonPrintOptions& options) {
  return options.indent > 0 || options.html_safe;
}

// `json` is valid and has no white space. Returns null if `buffer` refuses.
char* Restyle(std::string_view json, const JsonPrintOptions& options,
              TextBuffer& buffer, char* out);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PRINT_RESTYLE_H_
