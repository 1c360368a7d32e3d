#include "src/nginx/config.h"

#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "dynpb/gateway.h"
#include "src/nginx/directives.h"
#include "src/nginx/gateway_factory.h"
#include "src/nginx/grpc_pass.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {
namespace {

// One directive as it stands in a file.
struct Statement {
  const Directive* directive;
  std::vector<std::string> arguments;
  std::string file;
  ngx_uint_t line;
  bool used = false;
};

struct MainConfig {
  explicit MainConfig(std::string_view folder) : factory(folder) {}

  std::deque<Statement> statements;  // A deque, for its stable addresses.
  GatewayFactory factory;
  GrpcPass grpc_pass;
};

struct LocationConfig {
  // After the merge, also those that are inherited.
  std::vector<Statement*> statements;
  std::shared_ptr<const Gateway> gateway;

  Statement* Find(std::string_view name) const {
    for (Statement* statement : statements) {
      if (statement->directive->name == name) return statement;
    }
    return nullptr;
  }
};

MainConfig& MainConfigOf(ngx_conf_t* cf) {
  return *static_cast<MainConfig*>(
      ngx_http_conf_get_module_main_conf(cf, ngx_http_dynpb_module));
}

char* ToResult(ngx_int_t rc) {
  return rc == NGX_OK ? nullptr : static_cast<char*>(NGX_CONF_ERROR);
}

// nginx cuts a long entry short, so each line gets one of its own.
void Log(ngx_conf_t* cf, ngx_uint_t level, const Statement& at,
         absl::string_view text) {
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    ngx_log_error(level, cf->log, 0, "dynpb: %*s in %s:%ui", line.size(),
                  line.data(), at.file.c_str(), at.line);
  }
}

ngx_int_t ReadStatement(ngx_conf_t* cf, const Directive& directive,
                        LocationConfig& location) {
  const auto* words = static_cast<const ngx_str_t*>(cf->args->elts);
  if (directive.arity == Arity::kOne && location.Find(directive.name)) {
    ngx_conf_log_error(NGX_LOG_EMERG, cf, 0, "\"%V\" directive is duplicate",
                       &words[0]);
    return NGX_ERROR;
  }
  Statement statement = {&directive,
                         {},
                         std::string(View(cf->conf_file->file.name)),
                         cf->conf_file->line};
  Settings trial;
  for (ngx_uint_t i = 1; i < cf->args->nelts; ++i) {
    if (const char* expected = directive.apply(words[i], trial)) {
      ngx_conf_log_error(NGX_LOG_EMERG, cf, 0,
                         "invalid value \"%V\" in \"%V\" directive, it must "
                         "be %s",
                         &words[i], &words[0], expected);
      return NGX_ERROR;
    }
    statement.arguments.emplace_back(View(words[i]));
  }
  location.statements.push_back(
      &MainConfigOf(cf).statements.emplace_back(std::move(statement)));
  return NGX_OK;
}

char* OnDirective(ngx_conf_t* cf, ngx_command_t* command, void* location) {
  return ToResult(Guarded(cf->log, [&] {
    return ReadStatement(cf, *static_cast<const Directive*>(command->post),
                         *static_cast<LocationConfig*>(location));
  }));
}

// As elsewhere in nginx, a level inherits the directives that it doesn't have.
void Inherit(const LocationConfig& parent, LocationConfig& child) {
  const LocationConfig own = child;
  for (Statement* statement : parent.statements) {
    if (!own.Find(statement->directive->name)) {
      child.statements.push_back(statement);
    }
  }
  // So a block such as `if` has the gateway of the location around it.
  if (own.statements.empty()) child.gateway = parent.gateway;
}

ngx_int_t MakeGateway(ngx_conf_t* cf, LocationConfig& location) {
  Statement* schema = location.Find(kSchemaDirective);
  if (schema == nullptr) {
    if (Statement* services = location.Find(kServicesDirective)) {
      Log(cf, NGX_LOG_EMERG, *services, "there is no \"dynpb_schema\"");
      return NGX_ERROR;
    }
    return NGX_OK;
  }
  Settings settings;
  for (Statement* statement : location.statements) {
    statement->used = true;
    for (const std::string& argument : statement->arguments) {
      statement->directive->apply(Borrow(argument), settings);
    }
  }
  if (!settings.enabled) return NGX_OK;

  absl::StatusOr<std::shared_ptr<const Gateway>> gateway =
      MainConfigOf(cf).factory.Make(std::move(settings),
                                    [&](const std::string& warning) {
                                      Log(cf, NGX_LOG_WARN, *schema, warning);
                                    });
  if (!gateway.ok()) {
    Log(cf, NGX_LOG_EMERG, *schema, gateway.status().message());
    return NGX_ERROR;
  }
  location.gateway = *std::move(gateway);
  return NGX_OK;
}

template <typename T, typename... Arguments>
void* Create(ngx_conf_t* cf, Arguments... arguments) {
  T* config = nullptr;
  Guarded(cf->log, [&] {
    config = GiveToPool(cf->pool, std::make_unique<T>(arguments...));
    return NGX_OK;
  });
  return config;
}

}  // namespace

ngx_command_t* Commands() {
  static auto* const commands = [] {
    auto* list = new std::vector<ngx_command_t>;
    for (const Directive& directive : Directives()) {
      const ngx_uint_t arguments =
          directive.arity == Arity::kList ? NGX_CONF_1MORE : NGX_CONF_TAKE1;
      list->push_back({Borrow(directive.name),
                       NGX_HTTP_MAIN_CONF | NGX_HTTP_SRV_CONF |
                           NGX_HTTP_LOC_CONF | arguments,
                       OnDirective, NGX_HTTP_LOC_CONF_OFFSET, 0,
                       const_cast<Directive*>(&directive)});
    }
    list->emplace_back();
    return list;
  }();
  return commands->data();
}

void* CreateMainConfig(ngx_conf_t* cf) {
  return Create<MainConfig>(cf, View(cf->cycle->conf_prefix));
}

char* InitMainConfig(ngx_conf_t* cf, void* config) {
  return ToResult(
      FindGrpcPass(cf, &static_cast<MainConfig*>(config)->grpc_pass));
}

void* CreateLocationConfig(ngx_conf_t* cf) {
  return Create<LocationConfig>(cf);
}

char* MergeLocationConfig(ngx_conf_t* cf, void* parent, void* child) {
  return ToResult(Guarded(cf->log, [&]() -> ngx_int_t {
    auto& location = *static_cast<LocationConfig*>(child);
    Inherit(*static_cast<const LocationConfig*>(parent), location);
    const auto* core = static_cast<const ngx_http_core_loc_conf_t*>(
        ngx_http_conf_get_module_loc_conf(cf, ngx_http_core_module));
    if (core->handler != MainConfigOf(cf).grpc_pass.handler ||
        location.gateway != nullptr) {
      return NGX_OK;
    }
    return MakeGateway(cf, location);
  }));
}

void WarnOfUnusedSchemas(ngx_conf_t* cf) {
  for (const Statement& statement : MainConfigOf(cf).statements) {
    if (!statement.used && statement.directive->name == kSchemaDirective) {
      Log(cf, NGX_LOG_WARN, statement,
          "no location with \"grpc_pass\" uses the schema");
    }
  }
}

const GrpcPass& GrpcPassOf(ngx_http_request_t* r) {
  return static_cast<const MainConfig*>(
             ngx_http_get_module_main_conf(r, ngx_http_dynpb_module))
      ->grpc_pass;
}

const Gateway* GatewayOf(ngx_http_request_t* r) {
  return static_cast<const LocationConfig*>(
             ngx_http_get_module_loc_conf(r, ngx_http_dynpb_module))
      ->gateway.get();
}

}  // namespace dynpb::nginx
