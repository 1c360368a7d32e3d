// ngx_http_dynpb_module: serves REST/JSON, Connect and gRPC-Web in front of
// `grpc_pass`. docs/nginx.md is its manual.

#include "src/nginx/config.h"
#include "src/nginx/exchange.h"
#include "src/nginx/ngx.h"
#include "src/nginx/response.h"
#include "src/nginx/variables.h"

namespace dynpb::nginx {
namespace {

ngx_int_t ChooseHandler(ngx_http_request_t* r) {
  if (GatewayOf(r) != nullptr && r->content_handler == GrpcPassOf(r).handler) {
    r->content_handler = Exchange::Handle;
  }
  return NGX_DECLINED;
}

ngx_int_t Install(ngx_conf_t* cf) {
  WarnOfUnusedSchemas(cf);
  auto* core = static_cast<ngx_http_core_main_conf_t*>(
      ngx_http_conf_get_module_main_conf(cf, ngx_http_core_module));
  auto* handler = static_cast<ngx_http_handler_pt*>(
      ngx_array_push(&core->phases[NGX_HTTP_PRECONTENT_PHASE].handlers));
  if (handler == nullptr) return NGX_ERROR;
  *handler = ChooseHandler;

  next_header_filter = ngx_http_top_header_filter;
  ngx_http_top_header_filter = Exchange::FilterHead;
  next_body_filter = ngx_http_top_body_filter;
  ngx_http_top_body_filter = Exchange::FilterBody;
  return NGX_OK;
}

ngx_http_module_t callbacks = {
    /*preconfiguration=*/AddVariables,
    /*postconfiguration=*/Install,
    CreateMainConfig,
    InitMainConfig,
    /*create_srv_conf=*/nullptr,
    /*merge_srv_conf=*/nullptr,
    CreateLocationConfig,
    MergeLocationConfig,
};

char name[] = "ngx_http_dynpb_module";

}  // namespace
}  // namespace dynpb::nginx

// What `load_module` looks for. Without an `ngx_module_order`, the filters run
// before all of nginx's own, which so see the converted response.
extern "C" {

ngx_module_t ngx_http_dynpb_module = {NGX_MODULE_V1,
                                      &dynpb::nginx::callbacks,
                                      dynpb::nginx::Commands(),
                                      NGX_HTTP_MODULE,
                                      /*init_master=*/nullptr,
                                      /*init_module=*/nullptr,
                                      /*init_process=*/nullptr,
                                      /*init_thread=*/nullptr,
                                      /*exit_thread=*/nullptr,
                                      /*exit_process=*/nullptr,
                                      /*exit_master=*/nullptr,
                                      NGX_MODULE_V1_PADDING};
ngx_module_t* ngx_modules[] = {&ngx_http_dynpb_module, nullptr};
char* ngx_module_names[] = {dynpb::nginx::name, nullptr};

}  // extern "C"
