#include "src/nginx/backend.h"

#include <optional>
#include <string_view>
#include <utility>

#include "dynpb/gateway.h"
#include "src/nginx/config.h"
#include "src/nginx/grpc_pass.h"
#include "src/nginx/headers.h"
#include "src/nginx/ngx.h"
#include "src/nginx/request_body.h"

namespace dynpb::nginx {

void Unschedule(ngx_event_t* event) {
  if (event->timer_set) ngx_del_timer(event);
  if (event->posted) {
    ngx_delete_posted_event(event);
  }
}

Backend& Backend::Of(ngx_http_request_t* r) {
  return *static_cast<Backend*>(r->upstream->input_filter_ctx);
}

ngx_int_t Backend::Start() {
  if (const ngx_int_t rc = PrepareUpstream(GrpcPassOf(r_), r_); rc != NGX_OK) {
    return rc;
  }
  ngx_http_upstream_t* u = upstream_ = r_->upstream;
  if (streams_request()) {
    if (StreamRequestBody(r_) != NGX_OK) return NGX_ERROR;
    u->output.need_in_memory = 1;
  } else if (single_request_ == nullptr) {
    const std::string_view data = call_.request_data();
    single_request_ = request_output_.Copy(data, /*last=*/true);
    call_.ConsumeRequestData(data.size());
  }
  saved_head_ = r_->headers_out;
  headers_end_.emplace(r_->headers_out.headers);

  grpc_.input_filter_context = std::exchange(u->input_filter_ctx, this);
  grpc_.create_request = std::exchange(
      u->create_request,
      [](ngx_http_request_t* r) { return Of(r).CreateRequest(); });
  grpc_.input_filter_init = std::exchange(u->input_filter_init, [](void* self) {
    return static_cast<Backend*>(self)->InitInputFilter();
  });
  grpc_.input_filter =
      std::exchange(u->input_filter, [](void* self, ssize_t bytes) {
        return static_cast<Backend*>(self)->FilterInput(bytes);
      });
  grpc_.finalize_request = std::exchange(
      u->finalize_request,
      [](ngx_http_request_t* r, ngx_int_t rc) { Of(r).OnEnd(rc); });
  ngx_http_upstream_init(r_);
  return NGX_DONE;
}

bool Backend::CanRestart() const {
  return single_request_ != nullptr && !has_head_ && !call_.finished();
}

void Backend::Cancel() {
  if (upstream_ == nullptr || upstream_->cleanup == nullptr) return;
  r_->main->count++;
  (*upstream_->cleanup)(r_);
}

ngx_int_t Backend::CreateRequest() {
  // `grpc_pass` copies the buffer's positions, so it can be sent again.
  upstream_->request_bufs = single_request_;
  const ngx_int_t rc =
      EncodeRequestHead(GrpcPassOf(r_), r_, grpc_.create_request,
                        call_.grpc_path(), call_.request_headers());
  grpc_.send = std::exchange(
      upstream_->output.output_filter, [](void* request, ngx_chain_t* in) {
        auto* r = static_cast<ngx_http_request_t*>(request);
        return Guarded(r->connection->log,
                       [&] { return Of(r).SendRequest(in); });
      });
  return rc;
}

ngx_int_t Backend::SendRequest(ngx_chain_t* in) {
  if (streams_request()) return SendStream(in);
  // nginx does this only for a body that it streams. Without it, a request that
  // follows the answer to a ping waits for a delayed acknowledgement.
  const auto* core = static_cast<const ngx_http_core_loc_conf_t*>(
      ngx_http_get_module_loc_conf(r_, ngx_http_core_module));
  if (core->tcp_nodelay &&
      ngx_tcp_nodelay(upstream_->peer.connection) != NGX_OK) {
    return NGX_ERROR;
  }
  return grpc_.send(r_, in);
}

// `in` is the client's body, but the first buffer of all is the encoded head.
ngx_int_t Backend::SendStream(ngx_chain_t* in) {
  ngx_chain_t head = {};
  if (!std::exchange(stream_started_, true)) {
    head.buf = in->buf;
    in = in->next;
  }
  for (; in != nullptr; in = in->next) {
    call_.OnRequestData(request_input_.Take(in->buf));
    if (in->buf->last_buf) call_.OnRequestEnd();
  }

  ngx_int_t rc = NGX_AGAIN;
  while (!call_.finished()) {
    ngx_chain_t* out = NextStreamPiece();
    if (head.buf != nullptr) head.next = std::exchange(out, &head);
    rc = grpc_.send(r_, out);
    head.buf = nullptr;
    if (rc != NGX_OK || !HasStreamPiece()) break;
  }
  if (call_.finished()) {
    ngx_post_event(wakeup_, &ngx_posted_events);
    return NGX_AGAIN;
  }
  if (call_.wants_request_data() || call_.request_ended()) {
    request_input_.Release();
  }
  return rc;
}

bool Backend::HasStreamPiece() const {
  return !request_output_.in_use() && !request_output_.ended() &&
         (call_.request_ended() || !call_.request_data().empty());
}

ngx_chain_t* Backend::NextStreamPiece() {
  if (!HasStreamPiece()) return nullptr;
  const std::string_view data = call_.request_data();
  ngx_chain_t* piece = request_output_.Copy(data, call_.request_ended());
  call_.ConsumeRequestData(data.size());
  return piece;
}

ngx_int_t Backend::InitInputFilter() {
  // For a client's HEAD, `grpc_pass` would refuse the back end's body.
  const ngx_uint_t method = std::exchange(r_->method, NGX_HTTP_POST);
  const ngx_int_t rc = grpc_.input_filter_init(grpc_.input_filter_context);
  r_->method = method;
  return rc;
}

ngx_int_t Backend::FilterInput(ssize_t bytes) {
  const ngx_int_t rc = grpc_.input_filter(grpc_.input_filter_context, bytes);
  if (rc != NGX_ERROR) return rc;
  // For a reset stream nginx would drop the client. This makes it read no more,
  // and end as for a broken connection, which the client can be told of.
  upstream_->error = 1;
  upstream_->keepalive = 0;
  upstream_->buffer.last = upstream_->buffer.end;
  return NGX_OK;
}

void Backend::OnHead() {
  has_head_ = true;
  // Keeps nginx from trying another server, whose head would come on top.
  r_->request_body_no_buffering = 1;
  r_->headers_out = saved_head_;
  headers_end_->Truncate(r_->headers_out.headers);

  call_.OnResponseHeaders(static_cast<int>(upstream_->headers_in.status_n),
                          ViewHeaders(upstream_->headers_in.headers,
                                      &upstream_->conf->hide_headers_hash));
  // Most often the body follows at once, and all goes out in one write.
  if (call_.response_ready()) {
    ngx_post_event(wakeup_, &ngx_posted_events);
  }
}

void Backend::OnBody(ngx_chain_t* in) {
  if (!has_head_) return;
  if (trailers_end_) {
    trailers_end_->Truncate(r_->headers_out.trailers);
    trailers_end_.reset();
    r_->keepalive = saved_keepalive_;
  }
  for (; in != nullptr; in = in->next) {
    const std::string_view data = response_input_.Take(in->buf);
    if (!call_.finished()) call_.OnResponseData(data);
  }
  if (upstream_->length == 0 && !std::exchange(has_trailers_, true) &&
      !call_.finished()) {
    call_.OnResponseEnd(ViewHeaders(upstream_->headers_in.trailers,
                                    &upstream_->conf->hide_headers_hash));
  }
}

void Backend::ResumeIfWanted() {
  if (!has_head_ || upstream_->cleanup == nullptr) return;
  if (has_trailers_) {
    response_input_.Release();
  } else if (call_.finished() || r_->header_only) {
    ngx_post_event(wakeup_, &ngx_posted_events);
  } else if (call_.wants_response_data()) {
    response_input_.Release();
  }
}

void Backend::OnEnd(ngx_int_t rc) {
  grpc_.finalize_request(r_, rc);
  Unschedule(wakeup_);
  // Without a head, a failure becomes an error page. `NGX_DONE` is a cancel.
  if (!has_head_ || rc == NGX_DONE) return;

  trailers_end_.emplace(r_->headers_out.trailers);
  saved_keepalive_ = r_->keepalive;
  if (rc < NGX_HTTP_SPECIAL_RESPONSE || ClientLeft(r_) || call_.finished()) {
    return;
  }
  // nginx goes on to flush the filters, which sends the error.
  const ngx_int_t result = Guarded(r_->connection->log, [&] {
    call_.FailWithHttpStatus(static_cast<int>(rc));
    return NGX_OK;
  });
  if (result != NGX_OK) r_->connection->error = 1;
}

}  // namespace dynpb::nginx
