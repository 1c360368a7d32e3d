// The `dynpb_` directives, and what each one sets.

#ifndef DYNPB_SRC_NGINX_DIRECTIVES_H_
#define DYNPB_SRC_NGINX_DIRECTIVES_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {

// All that makes one location's gateway. Paths are as they were written.
struct Settings {
  bool enabled = true;
  std::vector<std::string> import_paths;
  std::vector<std::string> schemas;
  bool repair_descriptors = false;
  std::vector<std::string> services;
  std::string rules_file;
  GatewayOptions options;
};

// A list takes any number of arguments, and may be repeated.
enum class Arity { kOne, kList };

struct Directive {
  std::string_view name;
  Arity arity;
  // Takes one argument. Returns null, or what the argument should have been.
  const char* (*apply)(ngx_str_t argument, Settings& settings);
};

inline constexpr std::string_view kSchemaDirective = "dynpb_schema";
inline constexpr std::string_view kServicesDirective = "dynpb_services";

absl::Span<const Directive> Directives();

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_DIRECTIVES_H_
