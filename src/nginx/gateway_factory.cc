#include "src/nginx/gateway_factory.h"

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "dynpb/gateway.h"
#include "dynpb/http_routes.h"
#include "dynpb/load_schema.h"
#include "src/nginx/directives.h"

namespace dynpb::nginx {
namespace {

absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    return absl::ErrnoToStatus(errno, "cannot open " + path.string());
  }
  std::ostringstream contents;
  if (!(contents << file.rdbuf())) {
    return absl::InvalidArgumentError(path.string() + " is empty or no file");
  }
  return contents.str();
}

std::string Describe(const Route& route) {
  std::ostringstream text;
  text << route.http_method() << ' ' << route.path_template() << " of "
       << route.method().full_name();
  return text.str();
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Gateway>> GatewayFactory::Make(
    Settings settings, Warn warn) {
  const absl::StatusOr<Pool> pool = Load(settings, warn);
  if (!pool.ok()) return pool.status();
  if (settings.services.empty()) {
    return absl::InvalidArgumentError(
        "no \"dynpb_services\" says which services to expose");
  }
  if (!settings.rules_file.empty()) {
    absl::StatusOr<std::string> rules = ReadFile(folder_ / settings.rules_file);
    if (!rules.ok()) return rules.status();
    settings.options.routes.rules = *std::move(rules);
  }
  absl::StatusOr<std::shared_ptr<const Gateway>> gateway =
      Gateway::Create(**pool, settings.services, settings.options);
  if (gateway.ok()) {
    for (const RouteConflict& conflict : (*gateway)->routes().conflicts()) {
      warn(Describe(conflict.loser) + " loses to " + Describe(conflict.winner));
    }
  }
  return gateway;
}

absl::StatusOr<GatewayFactory::Pool> GatewayFactory::Load(
    const Settings& settings, Warn warn) {
  Pool& pool = pools_[{settings.import_paths, settings.schemas,
                       settings.repair_descriptors}];
  if (pool != nullptr) return pool;

  LoadOptions options;
  for (const std::string& path : settings.import_paths) {
    options.import_paths.push_back(folder_ / path);
  }
  if (options.import_paths.empty()) options.import_paths.push_back(folder_);
  options.repair_descriptors = settings.repair_descriptors;
  options.on_diagnostic = [&](const SchemaDiagnostic& diagnostic) {
    if (diagnostic.severity == SchemaDiagnostic::Severity::kWarning) {
      warn(absl::StrCat(diagnostic.file, ": ", diagnostic.message));
    }
  };
  absl::StatusOr<Pool> loaded = LoadSchema(settings.schemas, options);
  if (loaded.ok()) pool = *loaded;
  return loaded;
}

}  // namespace dynpb::nginx
