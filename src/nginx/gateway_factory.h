// Makes gateways from settings. Those that name the same files share one pool.

#ifndef DYNPB_SRC_NGINX_GATEWAY_FACTORY_H_
#define DYNPB_SRC_NGINX_GATEWAY_FACTORY_H_

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/gateway.h"
#include "src/nginx/directives.h"

namespace dynpb::nginx {

class GatewayFactory {
 public:
  using Warn = absl::FunctionRef<void(const std::string&)>;

  // Relative paths start at `folder`.
  explicit GatewayFactory(std::string_view folder) : folder_(folder) {}

  absl::StatusOr<std::shared_ptr<const Gateway>> Make(Settings settings,
                                                      Warn warn);

 private:
  using Paths = std::vector<std::string>;
  using Pool = std::shared_ptr<const DescriptorPool>;

  absl::StatusOr<Pool> Load(const Settings& settings, Warn warn);

  std::filesystem::path folder_;
  std::map<std::tuple<Paths, Paths, bool>, Pool> pools_;
};

}  // namespace dynpb::nginx

#endif  // DYNPB_SRC_NGINX_GATEWAY_FACTORY_H_
