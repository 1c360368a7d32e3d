#include "src/nginx/exchange.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "dynpb/gateway.h"
#include "src/nginx/backend.h"
#include "src/nginx/config.h"
#include "src/nginx/headers.h"
#include "src/nginx/ngx.h"
#include "src/nginx/request_body.h"
#include "src/nginx/response.h"

namespace dynpb::nginx {
namespace {

// The exchange that makes the response. A redirect forgets it.
Exchange* Current(ngx_http_request_t* r) {
  return static_cast<Exchange*>(
      ngx_http_get_module_ctx(r, ngx_http_dynpb_module));
}

void SetCurrent(ngx_http_request_t* r, Exchange* exchange) {
  ngx_http_set_ctx(r, exchange, ngx_http_dynpb_module);
}

ngx_int_t Refuse(ngx_http_request_t* r, ngx_uint_t level, ngx_int_t status,
                 const char* reason) {
  ngx_log_error(level, r->connection->log, 0, "dynpb: %s", reason);
  return status;
}

}  // namespace

Exchange::Exchange(ngx_http_request_t* r, Call call)
    : r_(r),
      call_(std::move(call)),
      uri_(r->uri.data),
      backend_(r, &call_, &wakeup_),
      response_(r, &call_) {
  // nginx's debug log takes an event's data for a connection.
  wakeup_.data = r->connection;
  wakeup_.log = r->connection->log;
  wakeup_.handler = [](ngx_event_t* event) {
    auto* connection = static_cast<ngx_connection_t*>(event->data);
    auto* request = static_cast<ngx_http_request_t*>(connection->data)->main;
    ngx_http_set_log_request(connection->log, request);
    Find(request)->Run(&Exchange::Wake);
    ngx_http_run_posted_requests(connection);
  };
}

Exchange::~Exchange() { Unschedule(&wakeup_); }

Exchange* Exchange::Create(ngx_http_request_t* r) {
  Exchange* exchange = GiveToPool(
      r->pool, std::make_unique<Exchange>(r, StartCall(*GatewayOf(r), r)));
  SetCurrent(r, exchange);
  return exchange;
}

Exchange* Exchange::Find(ngx_http_request_t* r) {
  if (Exchange* current = Current(r)) return current;
  for (ngx_pool_cleanup_t* item = r->pool->cleanup; item; item = item->next) {
    if (item->handler == Delete<Exchange>) {
      return static_cast<Exchange*>(item->data);
    }
  }
  return nullptr;
}

ngx_int_t Exchange::Handle(ngx_http_request_t* r) {
  return Guarded(r->connection->log, [r] { return Serve(r); });
}

ngx_int_t Exchange::Serve(ngx_http_request_t* r) {
  // `auth_request`, for one, would go by a head that the trailers may belie.
  if (r != r->main || r->post_action) {
    return Refuse(r, NGX_LOG_ERR, NGX_HTTP_INTERNAL_SERVER_ERROR,
                  "a subrequest cannot be a call");
  }
  if (HasAmbiguousTarget(r)) {
    return Refuse(r, NGX_LOG_INFO, NGX_HTTP_BAD_REQUEST,
                  "client sent a target with a dot segment or a fragment");
  }

  // After `error_page`, only the first exchange has the body.
  Exchange* exchange = Find(r);
  if (exchange != nullptr && exchange->backend_.CanRestart() &&
      exchange->uri_ == r->uri.data) {
    SetCurrent(r, exchange);
    return exchange->Begin();
  }
  if ((exchange != nullptr && !exchange->passes_through_) || r->reading_body ||
      r->discard_body) {
    return Refuse(r, NGX_LOG_ERR, NGX_HTTP_BAD_GATEWAY,
                  "the request cannot be sent a second time");
  }
  exchange = Create(r);
  return exchange == nullptr ? NGX_ERROR : exchange->Begin();
}

ngx_int_t Exchange::Begin() {
  if (call_.passes_through()) {
    passes_through_ = true;
    return GrpcPassOf(r_).handler(r_);
  }
  if (call_.finished()) {
    r_->expect_tested = 1;
    if (ngx_http_discard_request_body(r_) != NGX_OK) r_->keepalive = 0;
    return response_.Send();
  }
  const auto start = [](ngx_http_request_t* r) {
    r->write_event_handler = ngx_http_request_empty_handler;
    Current(r)->SetDeadline();
    Current(r)->Run(&Exchange::ReadRequest);
  };
  if (r_->request_body != nullptr) {
    // Another module has read the body, and this may be within its callback.
    // nginx would call that again if it then found the body unbuffered.
    if (ngx_http_post_request(r_, nullptr) != NGX_OK) return NGX_ERROR;
    r_->write_event_handler = start;
    r_->main->count++;
    return NGX_DONE;
  }
  // Without buffering, nginx calls back at once, and spills nothing to a file.
  r_->request_body_no_buffering = 1;
  const ngx_int_t rc = ngx_http_read_client_request_body(r_, start);
  return rc >= NGX_HTTP_SPECIAL_RESPONSE ? rc : NGX_DONE;
}

void Exchange::SetDeadline() {
  // nginx waits for its next timer with an `int` of milliseconds.
  if (call_.timeout() > absl::Milliseconds(std::numeric_limits<int>::max())) {
    return;
  }
  const int64_t spent = static_cast<int64_t>(ngx_current_msec - start_time_);
  const int64_t left = absl::ToInt64Milliseconds(call_.timeout()) - spent;
  ngx_add_timer(&wakeup_, static_cast<ngx_msec_t>(std::max<int64_t>(left, 1)));
}

void Exchange::Run(ngx_int_t (Exchange::*step)()) {
  const ngx_int_t rc =
      Guarded(r_->connection->log, [&] { return (this->*step)(); });
  if (rc == NGX_DONE) return;
  Unschedule(&wakeup_);
  backend_.Cancel();
  r_->read_event_handler = ngx_http_block_reading;
  ngx_http_finalize_request(r_, rc);
}

ngx_int_t Exchange::ReadRequest() {
  // A client stream is ready from the start, and the upstream reads it.
  if (!call_.request_ready()) {
    const ngx_int_t rc = FeedRequestBody(r_, call_);
    if (rc == NGX_AGAIN) {
      r_->read_event_handler = [](ngx_http_request_t* r) {
        Current(r)->Run(&Exchange::ReadRequest);
      };
      return NGX_DONE;
    }
    if (rc != NGX_OK) return rc;
    r_->read_event_handler = ngx_http_block_reading;
  }
  return call_.finished() ? response_.Send() : backend_.Start();
}

ngx_int_t Exchange::Wake() {
  if (wakeup_.timedout && !call_.finished()) {
    call_.Fail(absl::DeadlineExceededError("the deadline has passed"));
  }
  const ngx_int_t rc = response_.Send();
  if (rc == NGX_ERROR || call_.finished() || r_->header_only) return rc;
  backend_.ResumeIfWanted();
  return NGX_DONE;
}

ngx_int_t Exchange::FilterHead(ngx_http_request_t* r) {
  Exchange* exchange = Current(r);
  // An open upstream sets its length just before it sends its head.
  const bool from_backend =
      r->upstream && r->upstream->cleanup && r->upstream->length == -1;
  if (from_backend && exchange != nullptr && !exchange->passes_through_) {
    // The head is held back, since the trailers may yet choose the status.
    return Guarded(r->connection->log, [exchange] {
      exchange->backend_.OnHead();
      return NGX_OK;
    });
  }
  if (!from_backend && r->err_status >= NGX_HTTP_BAD_REQUEST && r == r->main &&
      GatewayOf(r) != nullptr &&
      (r->content_handler == GrpcPassOf(r).handler ||
       r->content_handler == Handle)) {
    return Guarded(r->connection->log, [r] { return ReplaceErrorPage(r); });
  }
  SetCurrent(r, nullptr);
  return next_header_filter(r);
}

// The request may have failed before it reached the handler: for its size, by
// an access rule or by a rate limit.
ngx_int_t Exchange::ReplaceErrorPage(ngx_http_request_t* r) {
  Exchange* exchange = Current(r) != nullptr ? Current(r) : Create(r);
  if (exchange == nullptr) return NGX_ERROR;
  // A preflight keeps its answer, since a browser sends it without credentials.
  exchange->call_.FailWithHttpStatus(static_cast<int>(r->err_status));
  exchange->passes_through_ = false;
  Unschedule(&exchange->wakeup_);
  return exchange->response_.Send();
}

ngx_int_t Exchange::FilterBody(ngx_http_request_t* r, ngx_chain_t* in) {
  Exchange* exchange = Current(r);
  if (exchange == nullptr) return next_body_filter(r, in);
  return Guarded(r->connection->log, [exchange, in] {
    exchange->backend_.OnBody(in);
    const ngx_int_t rc = exchange->response_.Send();
    exchange->backend_.ResumeIfWanted();
    return rc;
  });
}

}  // namespace dynpb::nginx
