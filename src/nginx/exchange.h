// One request to a gateway's location, from its head to its last byte. It lives
// as long as the request's pool.

#ifndef DYNPB_SRC_NGINX_EXCHANGE_H_
#define DYNPB_SRC_NGINX_EXCHANGE_H_

#include "dynpb/gateway.h"
#include "src/nginx/backend.h"
#include "src/nginx/ngx.h"
#include "src/nginx/response.h"

namespace dynpb::nginx {

class Exchange {
 public:
  // The content handler, which stands in for that of `grpc_pass`.
  static ngx_int_t Handle(ngx_http_request_t* r);
  static ngx_int_t FilterHead(ngx_http_request_t* r);
  static ngx_int_t FilterBody(ngx_http_request_t* r, ngx_chain_t* in);

  // The request's exchange, even after an internal redirect, or null.
  static Exchange* Find(ngx_http_request_t* r);

  Exchange(ngx_http_request_t* r, Call call);
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  ~Exchange();

  const Call& call() const { return call_; }
  // Whether `grpc_pass` serves the request by itself.
  bool passes_through() const { return passes_through_; }

 private:
  static Exchange* Create(ngx_http_request_t* r);
  static ngx_int_t Serve(ngx_http_request_t* r);
  static ngx_int_t ReplaceErrorPage(ngx_http_request_t* r);

  // Runs a step, which returns `NGX_DONE` if the request goes on, or else what
  // to finalize it with.
  void Run(ngx_int_t (Exchange::*step)());
  ngx_int_t ReadRequest();
  ngx_int_t Wake();

  ngx_int_t Begin();
  void SetDeadline();

  ngx_http_request_t* const r_;
  Call call_;
  const u_char* const uri_;
  const ngx_msec_t start_time_ = ngx_current_msec;
  bool passes_through_ = false;
  // Fires at the deadline, or when the back end's side posts it.
  ngx_event_t wakeup_ = {};
  Backend backend_;
  Response response_;
};

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_EXCHANGE_H_
