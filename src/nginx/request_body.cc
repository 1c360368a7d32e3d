#include "src/nginx/request_body.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "dynpb/gateway.h"
#include "src/nginx/buffers.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {
namespace {

bool FeedBuffer(const ngx_buf_t& buffer, Call& call) {
  if (!buffer.in_file || ngx_buf_in_memory((&buffer))) {
    call.OnRequestData(View(buffer));
    return true;
  }
  u_char piece[16 << 10];
  for (off_t at = buffer.file_pos; at < buffer.file_last && !call.finished();) {
    const size_t size = std::min<size_t>(sizeof(piece), buffer.file_last - at);
    const ssize_t read = ngx_read_file(buffer.file, piece, size, at);
    if (read <= 0) return false;
    call.OnRequestData(View(piece, read));
    at += read;
  }
  return true;
}

// Feeds the buffers that were read last, and gives them back to the reader.
void FeedAndRecycle(ngx_http_request_t* r, Call& call) {
  ngx_chain_t* link = std::exchange(r->request_body->bufs, nullptr);
  while (link != nullptr) {
    call.OnRequestData(View(*link->buf));
    link->buf->pos = link->buf->last;
    ngx_chain_t* used = std::exchange(link, link->next);
    ngx_free_chain(r->pool, used);
  }
}

// Appends a copy of `buffer` at `end`. Returns the new end, or null.
ngx_chain_t** Append(ngx_pool_t* pool, const ngx_buf_t& buffer,
                     ngx_chain_t** end) {
  ngx_chain_t* link = ngx_alloc_chain_link(pool);
  auto* copy = static_cast<ngx_buf_t*>(ngx_alloc_buf(pool));
  if (link == nullptr || copy == nullptr) return nullptr;
  *copy = buffer;
  *link = {copy, nullptr};
  *end = link;
  return &link->next;
}

}  // namespace

ngx_int_t FeedRequestBody(ngx_http_request_t* r, Call& call) {
  if (!r->reading_body) {
    for (ngx_chain_t* link = r->request_body->bufs; link; link = link->next) {
      if (!FeedBuffer(*link->buf, call)) return NGX_HTTP_INTERNAL_SERVER_ERROR;
    }
  }
  while (r->reading_body) {
    const ngx_int_t rc = ngx_http_read_unbuffered_request_body(r);
    if (rc >= NGX_HTTP_SPECIAL_RESPONSE) return rc;
    if (r->reading_body && r->request_body->bufs == nullptr) return NGX_AGAIN;
    FeedAndRecycle(r, call);
    if (call.finished()) return NGX_OK;
  }
  call.OnRequestEnd();
  return NGX_OK;
}

ngx_int_t StreamRequestBody(ngx_http_request_t* r) {
  r->request_body_no_buffering = 1;
  if (r->reading_body) return NGX_OK;

  auto* body = static_cast<ngx_http_request_body_t*>(
      ngx_palloc(r->pool, sizeof(ngx_http_request_body_t)));
  if (body == nullptr) return NGX_ERROR;
  *body = *r->request_body;
  ngx_chain_t** end = &body->bufs;
  for (ngx_chain_t* link = r->request_body->bufs; link; link = link->next) {
    if (ngx_buf_size(link->buf) == 0) continue;
    ngx_buf_t buffer = *link->buf;
    buffer.last_buf = 0;
    end = Append(r->pool, buffer, end);
    if (end == nullptr) return NGX_ERROR;
  }
  ngx_buf_t last = {};
  last.last_buf = 1;
  if (Append(r->pool, last, end) == nullptr) return NGX_ERROR;
  r->request_body = body;
  return NGX_OK;
}

}  // namespace dynpb::nginx
