// Sends what a `Call` has for its client through nginx's output filters.

#ifndef DYNPB_SRC_NGINX_RESPONSE_H_
#define DYNPB_SRC_NGINX_RESPONSE_H_

#include "dynpb/gateway.h"
#include "src/nginx/buffers.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

// The filters after the module's own, such as `add_header` and `gzip`.
inline ngx_http_output_header_filter_pt next_header_filter;
inline ngx_http_output_body_filter_pt next_body_filter;

class Response {
 public:
  Response(ngx_http_request_t* r, Call* call) : r_(r), call_(*call) {}

  // Sends as much as is ready and the client takes, and returns as a body
  // filter does. If anything is left, nginx has marked the connection as
  // buffered, and so runs the filters again when there is room.
  ngx_int_t Send();

 private:
  ngx_int_t SendHead();
  ngx_int_t SendPiece();
  bool HasPiece() const;

  ngx_http_request_t* const r_;
  Call& call_;
  Output output_;
  bool head_sent_ = false;
};

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_RESPONSE_H_
