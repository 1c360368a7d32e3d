// The response to the client, as far as it has been made.

#ifndef DYNPB_SRC_GATEWAY_CALL_RESPONSE_H_
#define DYNPB_SRC_GATEWAY_CALL_RESPONSE_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/gateway/call/byte_queue.h"
#include "src/gateway/call/header_list.h"

namespace dynpb::internal {

// What CORS grants the page that sent a request.
struct CorsGrant {
  bool is_configured = false;
  std::string_view origin;  // One of `cors_origins`, or empty for nothing.
};

CorsGrant FindCorsGrant(absl::Span<const std::string> cors_origins,
                        absl::Span<const Header> request);

struct Response {
  // Settles the status and the headers, unless they are settled already.
  void Begin(int status, std::string_view content_type);

  // Begins the answer to a CORS preflight that is granted.
  void BeginPreflight(absl::Span<const Header> request);

  CorsGrant cors;
  bool is_ready = false;
  int http_status = 0;
  HeaderList headers;
  std::optional<size_t> content_length;
  ByteQueue body;
  HeaderList trailers;
  bool must_abort = false;
};

bool IsPreflight(std::string_view http_method,
                 absl::Span<const Header> headers);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_RESPONSE_H_
