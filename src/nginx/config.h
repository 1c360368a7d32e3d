// Reads the configuration, and makes a `Gateway` for each location that has a
// schema and `grpc_pass`. That happens in the master process, so the workers
// share the memory, and an error leaves the old configuration serving.

#ifndef DYNPB_SRC_NGINX_CONFIG_H_
#define DYNPB_SRC_NGINX_CONFIG_H_

#include "dynpb/gateway.h"
#include "src/nginx/grpc_pass.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

// The callbacks of the module's definition.
ngx_command_t* Commands();
void* CreateMainConfig(ngx_conf_t* cf);
char* InitMainConfig(ngx_conf_t* cf, void* config);
void* CreateLocationConfig(ngx_conf_t* cf);
char* MergeLocationConfig(ngx_conf_t* cf, void* parent, void* child);

// Warns of each `dynpb_schema` that no location uses.
void WarnOfUnusedSchemas(ngx_conf_t* cf);

const GrpcPass& GrpcPassOf(ngx_http_request_t* r);

// Null unless the request's location has a schema.
const Gateway* GatewayOf(ngx_http_request_t* r);

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_CONFIG_H_
