// Heads and trailers, between nginx's structures and those of `Call`.

#ifndef DYNPB_SRC_NGINX_HEADERS_H_
#define DYNPB_SRC_NGINX_HEADERS_H_

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

using HeaderViews = absl::InlinedVector<Header, 24>;

// The lines of `list`, but for those that are deleted or in `hidden`.
HeaderViews ViewHeaders(const ngx_list_t& list, ngx_hash_t* hidden = nullptr);

// Starts the call for the client's target, or for what `rewrite` made of it.
Call StartCall(const Gateway& gateway, ngx_http_request_t* r);

// Whether the target has a "#" or a dot segment, even an encoded one. nginx
// resolves those before it chooses a location, and a route doesn't, so a
// request could pass under the access rules of one path and be served as
// another.
bool HasAmbiguousTarget(const ngx_http_request_t* r);

// These copy what they are given.
ngx_int_t SetResponseHead(const Call& call, ngx_http_request_t* r);
ngx_int_t AddTrailers(absl::Span<const Header> trailers, ngx_http_request_t* r);

// Where a list ends now, so that what is added later can be taken off.
class ListEnd {
 public:
  explicit ListEnd(const ngx_list_t& list)
      : last_(list.last), size_(list.last->nelts) {}

  void Truncate(ngx_list_t& list) const {
    list.last = last_;
    last_->nelts = size_;
    last_->next = nullptr;
  }

 private:
  ngx_list_part_t* last_;
  ngx_uint_t size_;
};

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_HEADERS_H_
