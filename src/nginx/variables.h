// The `$dynpb_` variables.

#ifndef DYNPB_SRC_NGINX_VARIABLES_H_
#define DYNPB_SRC_NGINX_VARIABLES_H_

#include "src/nginx/ngx.h"

namespace dynpb::nginx {

ngx_int_t AddVariables(ngx_conf_t* cf);

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_VARIABLES_H_
