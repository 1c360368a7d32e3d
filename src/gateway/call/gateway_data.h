// What all calls of a gateway share.

#ifndef DYNPB_SRC_GATEWAY_CALL_GATEWAY_DATA_H_
#define DYNPB_SRC_GATEWAY_CALL_GATEWAY_DATA_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/field_selection.h"
#include "dynpb/gateway.h"
#include "dynpb/http_routes.h"
#include "dynpb/json.h"
#include "src/descriptor/name_map.h"
#include "src/gateway/framing/splitter.h"

namespace dynpb::internal {

struct ExposedMethod {
  const MethodDescriptor* descriptor = nullptr;
  std::string_view grpc_path;
  bool has_no_side_effects = false;
  std::optional<FieldSelection> secrets;  // Of a response.
};

// How one response departs from `GatewayOptions::print`.
struct JsonStyle {
  bool enums_as_numbers = false;
  bool one_line = false;
};

struct GatewayData {
  const JsonPrintOptions& print(JsonStyle style) const {
    return print_variants[style.enums_as_numbers ? 1 : 0]
                         [style.one_line ? 1 : 0];
  }
  SizeCap request_cap() const {
    // No frame can state a longer length.
    return {std::min<size_t>(options.max_body_bytes, UINT32_MAX),
            "max_body_bytes"};
  }
  SizeCap response_cap() const {
    return {options.max_response_bytes, "max_response_bytes"};
  }
  const ExposedMethod* FindMethod(std::string_view grpc_path) const {
    const auto found = methods.find(grpc_path);
    return found == methods.end() ? nullptr : &found->second;
  }

  GatewayOptions options;
  std::shared_ptr<const RouteTable> routes;
  NameMap<ExposedMethod> methods;  // By their gRPC paths.
  std::array<std::array<JsonPrintOptions, 2>, 2> print_variants;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_GATEWAY_DATA_H_
