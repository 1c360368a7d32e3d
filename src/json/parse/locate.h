// Says where in a JSON text a fault is. All of it is worked out after the
// failure, so that a parse that succeeds tracks nothing.

#ifndef DYNPB_SRC_JSON_PARSE_LOCATE_H_
#define DYNPB_SRC_JSON_PARSE_LOCATE_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace dynpb::internal::json {

struct JsonFault {
  size_t offset = 0;
  absl::Status why;
};

// The line, the column and the JSON path of `offset`: "3:5: $.lines[2].sku".
std::string Locate(std::string_view json, size_t offset);

// Why `json` can't be split into tokens, if so: it is blank, is not UTF-8, or
// has a string that is unclosed or holds a control character. That is reported
// ahead of any other fault, which it may have caused.
std::optional<JsonFault> FindLexicalFault(std::string_view json);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_PARSE_LOCATE_H_
