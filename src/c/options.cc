#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "dynpb/c.h"
#include "dynpb/gateway.h"
#include "dynpb/limits.h"
#include "src/c/error.h"
#include "src/c/handles.h"

namespace dynpb::c {
namespace {

template <typename T>
absl::Status Assign(int64_t value, T& out) {
  if (value < 0 ||
      (std::is_same_v<T, int> && value > std::numeric_limits<int>::max())) {
    return absl::InvalidArgumentError(
        absl::StrCat(value, " is out of the option's range"));
  }
  if constexpr (std::is_same_v<T, absl::Duration>) {
    out = absl::Milliseconds(value);
  } else {
    out = static_cast<T>(value);
  }
  return absl::OkStatus();
}

template <typename T>
absl::Status SetLimit(int64_t value, T Limits::*limit, dynpb_options& options) {
  absl::Status status;
  for (Limits* limits :
       {&options.load.limits, &options.selection.limits,
        &options.gateway.parse.limits, &options.gateway.print.limits}) {
    status.Update(Assign(value, limits->*limit));
  }
  return status;
}

absl::Status SetNumber(int option, int64_t value, dynpb_options& options) {
  GatewayOptions& gateway = options.gateway;
  switch (option) {
    case DYNPB_MAX_DEPTH:
      return SetLimit(value, &Limits::max_depth, options);
    case DYNPB_MAX_MEMORY_BYTES:
      return SetLimit(value, &Limits::max_memory_bytes, options);
    case DYNPB_REPAIR_DESCRIPTORS:
      return Assign(value, options.load.repair_descriptors);
    case DYNPB_IGNORE_UNKNOWN_FIELDS:
      return Assign(value, gateway.parse.ignore_unknown_fields);
    case DYNPB_IGNORE_UNKNOWN_ENUM_VALUES:
      return Assign(value, gateway.parse.ignore_unknown_enum_values);
    case DYNPB_USE_PROTO_NAMES:
      return Assign(value, gateway.print.use_proto_names);
    case DYNPB_ENUMS_AS_NUMBERS:
      return Assign(value, gateway.print.enums_as_numbers);
    case DYNPB_PRINT_DEFAULTS:
      return Assign(value, gateway.print.print_defaults);
    case DYNPB_UNQUOTED_INT64:
      return Assign(value, gateway.print.unquoted_int64);
    case DYNPB_INDENT:
      return Assign(value, gateway.print.indent);
    case DYNPB_DISCARD_UNKNOWN_FIELDS:
      return Assign(value, options.selection.discard_unknown_fields);
    case DYNPB_EXPOSE_METHODS_WITHOUT_RULE:
      return Assign(value, gateway.routes.expose_methods_without_rule);
    case DYNPB_SKIP_UNKNOWN_PARAMETERS:
      return Assign(value, gateway.requests.skip_unknown_parameters);
    case DYNPB_STREAM_AS_ARRAY:
      return Assign(value, gateway.stream_as_array);
    case DYNPB_MAX_TIMEOUT_MS:
      return Assign(value, gateway.max_timeout);
    case DYNPB_MAX_BODY_BYTES:
      return Assign(value, gateway.max_body_bytes);
    case DYNPB_MAX_RESPONSE_BYTES:
      return Assign(value, gateway.max_response_bytes);
    default:
      return absl::InvalidArgumentError(
          absl::StrCat(option, " is no dynpb_number_option"));
  }
}

absl::Status SetText(int option, const char* value, dynpb_options& options) {
  GatewayOptions& gateway = options.gateway;
  switch (option) {
    case DYNPB_IMPORT_PATH:
      options.load.import_paths.emplace_back(value);
      break;
    case DYNPB_HEX_BYTES_FIELD: {
      // Both lists change, or neither does.
      std::vector<std::string> fields = gateway.parse.hex_bytes_fields;
      fields.emplace_back(value);
      gateway.parse.hex_bytes_fields = std::vector(fields);
      gateway.print.hex_bytes_fields = std::move(fields);
      break;
    }
    case DYNPB_RULES:
      gateway.routes.rules = value;
      break;
    case DYNPB_SKIPPED_PARAMETER:
      gateway.requests.skipped_parameters.emplace_back(value);
      break;
    case DYNPB_SCRUB_OPTION:
      gateway.scrub_option = value;
      break;
    case DYNPB_CORS_ORIGIN:
      gateway.cors_origins.emplace_back(value);
      break;
    default:
      return absl::InvalidArgumentError(
          absl::StrCat(option, " is no dynpb_text_option"));
  }
  return absl::OkStatus();
}

}  // namespace

const dynpb_options& OrDefaults(const dynpb_options* options) {
  if (options != nullptr) return *options;
  static const auto* const defaults = new dynpb_options();
  return *defaults;
}

}  // namespace dynpb::c

using dynpb::c::Guarded;

dynpb_error* dynpb_options_new(dynpb_options** out) {
  return dynpb::c::NewEmpty(out);
}

dynpb_error* dynpb_options_set_number(dynpb_options* options, int option,
                                      int64_t value) {
  return Guarded([&] { return dynpb::c::SetNumber(option, value, *options); });
}

dynpb_error* dynpb_options_set_text(dynpb_options* options, int option,
                                    const char* value) {
  return Guarded([&] { return dynpb::c::SetText(option, value, *options); });
}

void dynpb_options_free(dynpb_options* options) { delete options; }
