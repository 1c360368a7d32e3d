// `Gateway`: what is worked out once, for all calls.

#include "dynpb/gateway.h"

#include <cstdint>
#include <utility>

#include "dynpb/field_selection.h"
#include "dynpb/options.h"
#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/gateway/call/exchange.h"
#include "src/gateway/call/gateway_data.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb {
namespace internal {
namespace {

absl::StatusOr<bool> HasNoSideEffects(const MethodDescriptor& method) {
  constexpr int32_t kNoSideEffects = 1;
  DYNPB_ASSIGN_OR_RETURN(const DynamicMessage options, GetOptions(method));
  // Early copies of descriptor.proto lack this field.
  return options.Get<int32_t>("idempotency_level").value_or(0) ==
         kNoSideEffects;
}

absl::Status ExposeMethods(GatewayData& data) {
  const std::string& scrub_option = data.options.scrub_option;
  HashMap<const MessageDescriptor*, std::optional<FieldSelection>>
      secrets_by_type;
  for (const Route& route : data.routes->routes()) {
    ExposedMethod& method = data.methods[route.grpc_path()];
    if (method.descriptor != nullptr) continue;
    method.descriptor = &route.method();
    method.grpc_path = route.grpc_path();
    DYNPB_ASSIGN_OR_RETURN(method.has_no_side_effects,
                           HasNoSideEffects(route.method()));
    if (scrub_option.empty()) continue;
    const MessageDescriptor& type = route.method().output_type();
    std::optional<FieldSelection>& secrets = secrets_by_type[&type];
    if (!secrets.has_value()) {
      DYNPB_ASSIGN_OR_RETURN(secrets,
                             FieldSelection::FromOption(type, scrub_option));
    }
    method.secrets = secrets;
  }
  return absl::OkStatus();
}

// An origin that no browser sends would silently grant nothing.
absl::Status CheckOrigin(std::string_view origin) {
  const size_t host = origin.find("://");
  if (origin == "*" ||
      (IsPrintable(origin) && host != std::string_view::npos &&
       origin.find_first_of("/* ", host + 3) == std::string_view::npos)) {
    return absl::OkStatus();
  }
  return Invalid("the CORS origin ", Quoted(origin),
                 R"( is neither "*" nor like "https://app.example")");
}

void MakePrintVariants(GatewayData& data) {
  // Scrubbing may remove a required field.
  if (!data.options.scrub_option.empty()) {
    data.options.print.allow_partial = true;
  }
  for (const bool numbers : {false, true}) {
    for (const bool one_line : {false, true}) {
      JsonPrintOptions& print =
          data.print_variants[numbers ? 1 : 0][one_line ? 1 : 0];
      print = data.options.print;
      print.enums_as_numbers |= numbers;
      if (one_line) print.indent = 0;
    }
  }
}

}  // namespace
}  // namespace internal

Gateway::Gateway(std::shared_ptr<const internal::GatewayData> data)
    : data_(std::move(data)) {}

Gateway::~Gateway() = default;

absl::StatusOr<std::shared_ptr<const Gateway>> Gateway::Create(
    const DescriptorPool& pool, const std::vector<std::string>& services,
    const GatewayOptions& options) {
  for (const std::string& origin : options.cors_origins) {
    DYNPB_RETURN_IF_ERROR(internal::CheckOrigin(origin));
  }
  auto data = std::make_shared<internal::GatewayData>();
  data->options = options;
  DYNPB_ASSIGN_OR_RETURN(data->routes,
                         RouteTable::Create(pool, services, options.routes));
  DYNPB_RETURN_IF_ERROR(internal::ExposeMethods(*data));
  internal::MakePrintVariants(*data);
  return std::shared_ptr<const Gateway>(new Gateway(std::move(data)));
}

const RouteTable& Gateway::routes() const { return *data_->routes; }

Call Gateway::Start(std::string_view http_method, std::string_view target,
                    absl::Span<const Header> headers) const {
  const internal::RequestHead head = {
      http_method, target, headers,
      internal::FindHeader(headers, "content-type").value_or("")};
  return Call(std::make_unique<internal::Exchange>(data_, head));
}

}  // namespace dynpb
