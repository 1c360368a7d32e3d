#include "src/nginx/response.h"

#include <string_view>

#include "dynpb/gateway.h"
#include "src/nginx/headers.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

ngx_int_t Response::Send() {
  ngx_int_t rc = NGX_OK;
  if (!head_sent_) {
    if (!call_.response_ready()) return NGX_OK;
    rc = SendHead();
    if (rc == NGX_ERROR || r_->header_only) return rc;
    // Even an empty piece, since it flushes the head.
    rc = SendPiece();
  } else if (output_.in_use() || r_->buffered || r_->connection->buffered) {
    rc = next_body_filter(r_, nullptr);
  }
  while (rc != NGX_ERROR && !output_.in_use() && HasPiece()) rc = SendPiece();
  return rc;
}

ngx_int_t Response::SendHead() {
  head_sent_ = true;
  // The rest of the body will not be read, so the connection cannot go on.
  if (r_->reading_body && call_.finished()) r_->keepalive = 0;
  if (SetResponseHead(call_, r_) != NGX_OK) return NGX_ERROR;
  const ngx_int_t rc = next_header_filter(r_);
  return rc > NGX_OK ? NGX_ERROR : rc;
}

bool Response::HasPiece() const {
  return !r_->header_only && !output_.ended() &&
         (call_.finished() || !call_.response_data().empty());
}

ngx_int_t Response::SendPiece() {
  const std::string_view data = call_.response_data();
  if (call_.finished() && !call_.must_abort()) {
    if (AddTrailers(call_.response_trailers(), r_) != NGX_OK) return NGX_ERROR;
    // A finished call changes no more, so its bytes need no copy.
    return next_body_filter(r_, output_.Lend(data, /*last=*/true));
  }
  if (call_.must_abort() && data.empty()) return NGX_ERROR;
  ngx_chain_t* piece = output_.Copy(data, /*last=*/false);
  call_.ConsumeResponseData(data.size());
  return next_body_filter(r_, piece);
}

}  // namespace dynpb::nginx
