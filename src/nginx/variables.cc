#include "src/nginx/variables.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "dynpb/gateway.h"
#include "src/nginx/config.h"
#include "src/nginx/exchange.h"
#include "src/nginx/headers.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {
namespace {

// Each of these returns a variable's value, or nothing if it has none.

// Reads what a call knows from its start. Access rules and limits ask before
// the handler has run, and get the answer of a call that is then dropped.
template <std::string (*kRead)(const Call&)>
std::string FromStart(ngx_http_request_t* r) {
  if (const Exchange* exchange = Exchange::Find(r)) {
    return kRead(exchange->call());
  }
  const Gateway* gateway = GatewayOf(r);
  return gateway == nullptr ? "" : kRead(StartCall(*gateway, r));
}

std::string Method(const Call& call) {
  return call.method() == nullptr ? ""
                                  : std::string{call.method()->full_name()};
}

std::string ProtocolName(const Call& call) {
  switch (call.protocol()) {
    case Protocol::kRest:
      return "rest";
    case Protocol::kConnect:
      return "connect";
    case Protocol::kGrpcWeb:
      return "grpc-web";
    case Protocol::kGrpc:
      return "grpc";
  }
  return "";
}

std::string CodeNumber(absl::StatusCode code) {
  return std::to_string(static_cast<int>(code));
}

std::string GrpcStatus(ngx_http_request_t* r) {
  const Exchange* exchange = Exchange::Find(r);
  if (exchange == nullptr) return "";
  if (exchange->call().finished()) {
    return CodeNumber(exchange->call().status().code());
  }
  if (exchange->passes_through()) {
    for (const ngx_list_t* list :
         {&r->headers_out.trailers, &r->headers_out.headers}) {
      for (const Header& header : ViewHeaders(*list)) {
        if (header.name == "grpc-status") return std::string(header.value);
      }
    }
  }
  return ClientLeft(r) ? CodeNumber(absl::StatusCode::kCancelled) : "";
}

std::string ErrorMessage(ngx_http_request_t* r) {
  const Exchange* exchange = Exchange::Find(r);
  if (exchange == nullptr) return "";
  // It may quote the client, and may be put into a header.
  std::string message(exchange->call().status().message());
  for (char& c : message) {
    if (absl::ascii_iscntrl(static_cast<unsigned char>(c))) c = ' ';
  }
  return message;
}

struct Variable {
  std::string_view name;
  std::string (*read)(ngx_http_request_t* r);
};

constexpr Variable kVariables[] = {
    {"dynpb_method", FromStart<Method>},
    {"dynpb_protocol", FromStart<ProtocolName>},
    {"dynpb_grpc_status", GrpcStatus},
    {"dynpb_error", ErrorMessage},
};

ngx_int_t Get(ngx_http_request_t* r, ngx_http_variable_value_t* out,
              uintptr_t index) {
  return Guarded(r->connection->log, [&] {
    // A subrequest, such as that of `auth_request`, asks about its parent.
    const std::optional<ngx_str_t> text =
        Copy(r->pool, kVariables[index].read(r->main));
    if (!text) return NGX_ERROR;
    *out = {};
    out->data = text->data;
    out->len = text->len;
    out->valid = text->len > 0;
    out->not_found = text->len == 0;
    out->no_cacheable = 1;
    return NGX_OK;
  });
}

}  // namespace

ngx_int_t AddVariables(ngx_conf_t* cf) {
  for (const Variable& variable : kVariables) {
    ngx_str_t name = Borrow(variable.name);
    ngx_http_variable_t* added =
        ngx_http_add_variable(cf, &name, NGX_HTTP_VAR_NOCACHEABLE);
    if (added == nullptr) return NGX_ERROR;
    added->get_handler = Get;
    added->data = &variable - kVariables;
  }
  return NGX_OK;
}

}  // namespace dynpb::nginx
