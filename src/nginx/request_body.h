// The client's body, on its way into a `Call`. The reading has begun, without
// buffering. But the whole body may be there already, and even in a file, if it
// was small or another module has read it. Such a body is left as it is, since
// a mirror or a log may want it too.

#ifndef DYNPB_SRC_NGINX_REQUEST_BODY_H_
#define DYNPB_SRC_NGINX_REQUEST_BODY_H_

#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

// Gives `call` all that has come, and then the end. Returns `NGX_OK` if the
// call needs no more, `NGX_AGAIN` to wait for the client, or an HTTP status.
ngx_int_t FeedRequestBody(ngx_http_request_t* r, Call& call);

// Makes a body that is there already look like one that is being read, which an
// upstream sends in pieces and never twice.
ngx_int_t StreamRequestBody(ngx_http_request_t* r);

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_REQUEST_BODY_H_
