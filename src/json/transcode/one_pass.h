// Transcodes without building a message.
//
// Each function either lends `take` the very bytes that the general path would
// give, or returns false having said nothing. It gives up on every error, near
// every limit, and on input that no usual writer makes.

#ifndef DYNPB_SRC_JSON_TRANSCODE_ONE_PASS_H_
#define DYNPB_SRC_JSON_TRANSCODE_ONE_PASS_H_

#include <string_view>

#include "dynpb/json.h"
#include "src/json/transcode/transcode.h"
#include "src/message/layout.h"

namespace dynpb::internal::json {

bool TryBinaryToJson(const Layout& layout, std::string_view binary,
                     const JsonPrintOptions& options, TakeResult take);

bool TryJsonToBinary(const Layout& layout, std::string_view json,
                     const JsonParseOptions& options, TakeResult take);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_ONE_PASS_H_
