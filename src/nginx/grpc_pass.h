// What the module needs of `grpc_pass`, which has no interface for modules.

#ifndef DYNPB_SRC_NGINX_GRPC_PASS_H_
#define DYNPB_SRC_NGINX_GRPC_PASS_H_

#include <string_view>

#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

struct GrpcPass {
  // The content handler of a location that has the directive.
  ngx_http_handler_pt handler = nullptr;
  // The indexes of two variables.
  ngx_int_t content_length = NGX_ERROR;
  ngx_int_t request_uri = NGX_ERROR;
};

ngx_int_t FindGrpcPass(ngx_conf_t* cf, GrpcPass* out);

// Lets `grpc_pass` set up `r->upstream`, but not start it. So its callbacks can
// be wrapped before `ngx_http_upstream_init`. The reading of the request's body
// must have begun. Returns `NGX_OK`, or what to finalize the request with.
ngx_int_t PrepareUpstream(const GrpcPass& grpc_pass, ngx_http_request_t* r);

// Runs `create_request`, the callback by which `grpc_pass` encodes a request's
// head, for a POST to `path` with `headers`. The client's request is put back
// afterwards, so logs and retries go by what the client sent.
ngx_int_t EncodeRequestHead(const GrpcPass& grpc_pass, ngx_http_request_t* r,
                            ngx_http_handler_pt create_request,
                            std::string_view path,
                            absl::Span<const Header> headers);

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_GRPC_PASS_H_
