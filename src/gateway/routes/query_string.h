// Sets the fields of a request from the parameters of a URL's query.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_QUERY_STRING_H_
#define DYNPB_SRC_GATEWAY_ROUTES_QUERY_STRING_H_

#include <string_view>

#include "absl/status/status.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "src/gateway/routes/http_binding.h"

namespace dynpb::internal {

// `query` is what follows the "?", not yet decoded. An error names its
// parameter.
absl::Status MergeQuery(std::string_view query, const HttpBinding& binding,
                        MessageRef request, const JsonParseOptions& options);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_QUERY_STRING_H_
