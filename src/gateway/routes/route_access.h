// Routes on serialized messages, and what else a call needs of one.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_ROUTE_ACCESS_H_
#define DYNPB_SRC_GATEWAY_ROUTES_ROUTE_ACCESS_H_

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/http_routes.h"
#include "src/gateway/routes/http_binding.h"
#include "src/json/transcode/transcode.h"

namespace dynpb::internal {

struct RouteAccess {
  static const HttpBinding& binding(const Route& route) {
    return *route.binding_;
  }
  static std::string_view query(const RouteMatch& match) {
    return match.query_;
  }
  static std::string& mutable_query(RouteMatch& match) { return match.query_; }
};

// `match.ParseRequest`, then serializing. It tries one pass first.
absl::Status EncodeRequest(const RouteMatch& match,
                           std::string_view content_type, std::string_view body,
                           const JsonParseOptions& json,
                           const RequestOptions& options, TakeResult take);

// Lends `take` the very bytes that `EncodeRequest` gets through a message, or
// returns false having said nothing. `body` is no form, and has no byte order
// mark. It covers a query that is skipped, path variables that are strings of
// the request itself, and JSON for the request or for one message in it.
bool TryEncodeRequest(const RouteMatch& match, std::string_view body,
                      const JsonParseOptions& json,
                      const RequestOptions& options, TakeResult take);

// Parsing, then `route.PrintResponse`. Where the body is the whole response, it
// builds no message.
absl::Status DecodeResponse(
    const Route& route, std::string_view binary,
    const JsonPrintOptions& options,
    absl::FunctionRef<void(std::string_view content_type,
                           std::string_view body)>
        take);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_ROUTE_ACCESS_H_
