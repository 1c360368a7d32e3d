// One attempt to make a `Call`'s request through `grpc_pass`. It wraps the
// callbacks of nginx's upstream, so TLS, balancing, keepalive and timeouts work
// as they are configured.

#ifndef DYNPB_SRC_NGINX_BACKEND_H_
#define DYNPB_SRC_NGINX_BACKEND_H_

#include <optional>

#include "dynpb/gateway.h"
#include "src/nginx/buffers.h"
#include "src/nginx/headers.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

class Backend {
 public:
  // `wakeup` is posted when the call needs its owner, who must not be run from
  // within the upstream. It is taken back when the upstream ends, and so is its
  // timer: the upstream then finalizes the request.
  Backend(ngx_http_request_t* r, Call* call, ngx_event_t* wakeup)
      : r_(r), call_(*call), wakeup_(wakeup) {}
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;

  // Hands the caller's reference to the request over to a new upstream and
  // returns `NGX_DONE`, after which the request may be gone. Or returns what to
  // finalize it with.
  ngx_int_t Start();

  // Whether `Start` may be called again, now that the upstream has failed.
  bool CanRestart() const;

  // Closes an upstream that is still open, and takes the reference back.
  void Cancel();

  // The upstream's response, as it reaches the output filters.
  void OnHead();
  void OnBody(ngx_chain_t* in);
  // To be called after the response has been sent on as far as it goes.
  void ResumeIfWanted();

 private:
  // Finds the `Backend` of an upstream's callback.
  static Backend& Of(ngx_http_request_t* r);

  ngx_int_t CreateRequest();
  ngx_int_t SendRequest(ngx_chain_t* in);
  ngx_int_t SendStream(ngx_chain_t* in);
  bool HasStreamPiece() const;
  ngx_chain_t* NextStreamPiece();
  ngx_int_t InitInputFilter();
  ngx_int_t FilterInput(ssize_t bytes);
  void OnEnd(ngx_int_t rc);

  bool streams_request() const { return call_.method()->client_streaming(); }

  // The callbacks of `grpc_pass` that are wrapped.
  struct Wrapped {
    decltype(ngx_http_upstream_t::create_request) create_request;
    ngx_output_chain_filter_pt send;
    decltype(ngx_http_upstream_t::input_filter_init) input_filter_init;
    decltype(ngx_http_upstream_t::input_filter) input_filter;
    void* input_filter_context;
    decltype(ngx_http_upstream_t::finalize_request) finalize_request;
  };

  ngx_http_request_t* const r_;
  Call& call_;
  ngx_event_t* const wakeup_;
  ngx_http_upstream_t* upstream_ = nullptr;
  Wrapped grpc_ = {};

  Input request_input_;
  Output request_output_;
  ngx_chain_t* single_request_ = nullptr;
  bool stream_started_ = false;

  Input response_input_;
  bool has_head_ = false;
  bool has_trailers_ = false;

  // nginx changes these on the way to the filters, as if the back end's
  // response were the client's.
  ngx_http_headers_out_t saved_head_;
  std::optional<ListEnd> headers_end_;
  std::optional<ListEnd> trailers_end_;
  bool saved_keepalive_ = false;
};

// Takes back an event that is posted or has a timer.
void Unschedule(ngx_event_t* event);

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_BACKEND_H_
