#include "src/nginx/grpc_pass.h"

#include <string_view>
#include <utility>

#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {
namespace {

// Gives a variable another value while this lives.
template <typename T>
class Override {
 public:
  Override(T& variable, T value)
      : variable_(variable), saved_(std::exchange(variable, value)) {}
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;
  ~Override() { variable_ = saved_; }

 private:
  T& variable_;
  T saved_;
};

// The handler is a static function. To learn its address, this runs the
// directive in a location that is then thrown away. With a variable for its
// address, the directive registers no upstream.
ngx_http_handler_pt HandlerOf(ngx_conf_t* cf, const ngx_module_t& module,
                              ngx_command_t* command) {
  void* config =
      static_cast<ngx_http_module_t*>(module.ctx)->create_loc_conf(cf);
  auto* configs = static_cast<void**>(
      ngx_pcalloc(cf->temp_pool, ngx_http_max_module * sizeof(void*)));
  if (config == nullptr || configs == nullptr) return nullptr;
  ngx_http_core_loc_conf_t core = {};
  configs[ngx_http_core_module.ctx_index] = &core;
  ngx_http_conf_ctx_t context = *static_cast<ngx_http_conf_ctx_t*>(cf->ctx);
  context.loc_conf = configs;

  ngx_str_t words[] = {command->name, Borrow("$host")};
  ngx_array_t arguments = {words, 2, sizeof(ngx_str_t), 2, nullptr};
  ngx_conf_t trial = *cf;
  trial.ctx = &context;
  trial.args = &arguments;
  return command->set(&trial, command, config) == nullptr ? core.handler
                                                          : nullptr;
}

ngx_int_t VariableIndex(ngx_conf_t* cf, std::string_view name) {
  ngx_str_t text = Borrow(name);
  return ngx_http_get_variable_index(cf, &text);
}

}  // namespace

ngx_int_t FindGrpcPass(ngx_conf_t* cf, GrpcPass* out) {
  for (ngx_module_t** module = cf->cycle->modules; *module; ++module) {
    if ((*module)->type != NGX_HTTP_MODULE) continue;
    for (ngx_command_t* command = (*module)->commands;
         command != nullptr && command->name.len > 0; ++command) {
      if (View(command->name) == "grpc_pass") {
        out->handler = HandlerOf(cf, **module, command);
      }
    }
  }
  if (out->handler == nullptr) {
    ngx_log_error(NGX_LOG_EMERG, cf->log, 0,
                  "dynpb needs an nginx with \"grpc_pass\"");
    return NGX_ERROR;
  }
  out->content_length = VariableIndex(cf, "content_length");
  out->request_uri = VariableIndex(cf, "request_uri");
  return out->content_length == NGX_ERROR || out->request_uri == NGX_ERROR
             ? NGX_ERROR
             : NGX_OK;
}

ngx_int_t PrepareUpstream(const GrpcPass& grpc_pass, ngx_http_request_t* r) {
  // `ngx_http_upstream_init` would finalize the request if it could not do
  // this, and the handler would not tell.
  ngx_event_t* write = r->connection->write;
  if (r->stream == nullptr && (ngx_event_flags & NGX_USE_CLEAR_EVENT) &&
      !write->active &&
      ngx_add_event(write, NGX_WRITE_EVENT, NGX_CLEAR_EVENT) == NGX_ERROR) {
    return NGX_HTTP_INTERNAL_SERVER_ERROR;
  }

  // An upstream doesn't start while its request waits for the disk.
  r->aio = 1;
  const ngx_int_t rc = grpc_pass.handler(r);
  r->aio = 0;
  if (rc != NGX_DONE) return rc;
  // The handler took a reference to read the body, as its caller had before.
  r->main->count--;
  return NGX_OK;
}

ngx_int_t EncodeRequestHead(const GrpcPass& grpc_pass, ngx_http_request_t* r,
                            ngx_http_handler_pt create_request,
                            std::string_view path,
                            absl::Span<const Header> headers) {
  ngx_list_t list;
  if (ngx_list_init(&list, r->pool, headers.size(), sizeof(ngx_table_elt_t)) !=
      NGX_OK) {
    return NGX_ERROR;
  }
  ngx_table_elt_t* te = nullptr;
  for (const Header& header : headers) {
    auto* line = static_cast<ngx_table_elt_t*>(ngx_list_push(&list));
    *line = {};
    line->key = Borrow(header.name);
    line->value = Borrow(header.value);
    line->lowcase_key = line->key.data;
    line->hash = ngx_hash_key(line->key.data, line->key.len);
    if (header.name == "te") te = line;
  }

  // Caches the client's own target, for `grpc_set_header`.
  if (ngx_http_get_indexed_variable(r, grpc_pass.request_uri) == nullptr) {
    return NGX_ERROR;
  }
  // `grpc_pass` would send this variable as the converted body's length.
  ngx_http_variable_value_t unknown = {};
  unknown.not_found = 1;
  const Override length(r->variables[grpc_pass.content_length], unknown);
  const Override method(r->method, ngx_uint_t{NGX_HTTP_POST});
  const Override target(r->unparsed_uri, Borrow(path));
  const Override lines(r->headers_in.headers, list);
  const Override trailers(r->headers_in.te, te);
  const bool was_valid = r->valid_unparsed_uri;
  r->valid_unparsed_uri = 1;
  const ngx_int_t rc = create_request(r);
  r->valid_unparsed_uri = was_valid;
  return rc;
}

}  // namespace dynpb::nginx
