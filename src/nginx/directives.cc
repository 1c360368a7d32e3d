#include "src/nginx/directives.h"

#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "absl/time/time.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/nginx/ngx.h"

namespace dynpb::nginx {
namespace {

// The type of a setting says how its argument is written.

const char* Parse(ngx_str_t argument, bool& out) {
  out = View(argument) == "on";
  return out || View(argument) == "off" ? nullptr : R"("on" or "off")";
}

const char* Parse(ngx_str_t argument, int& out) {
  const ngx_int_t number = ngx_atoi(argument.data, argument.len);
  if (number == NGX_ERROR || number > std::numeric_limits<int>::max()) {
    return "a number";
  }
  out = static_cast<int>(number);
  return nullptr;
}

const char* Parse(ngx_str_t argument, size_t& out) {
  const off_t size = ngx_parse_offset(&argument);
  if (size <= 0) return "a size above zero, such as 4m";
  out = static_cast<size_t>(size);
  return nullptr;
}

const char* Parse(ngx_str_t argument, absl::Duration& out) {
  const ngx_int_t milliseconds = ngx_parse_time(&argument, /*is_sec=*/0);
  if (milliseconds <= 0) return "a time above zero, such as 30s";
  out = absl::Milliseconds(milliseconds);
  return nullptr;
}

const char* Parse(ngx_str_t argument, std::string& out) {
  out = View(argument);
  return nullptr;
}

const char* Parse(ngx_str_t argument, std::vector<std::string>& out) {
  out.emplace_back(View(argument));
  return nullptr;
}

// Sets the first setting, and gives the others its value.
template <typename T, typename... Others>
const char* Set(ngx_str_t argument, T& first, Others&... others) {
  const char* expected = Parse(argument, first);
  ((others = first), ...);
  return expected;
}

// The arguments are members of the `Settings` called `s`.
#define DYNPB_SETS(...) \
  [](ngx_str_t argument, Settings& s) { return Set(argument, __VA_ARGS__); }

constexpr Arity kOne = Arity::kOne;
constexpr Arity kList = Arity::kList;

constexpr Directive kDirectives[] = {
    {"dynpb", kOne, DYNPB_SETS(s.enabled)},
    {"dynpb_import_path", kList, DYNPB_SETS(s.import_paths)},
    {kSchemaDirective, kList, DYNPB_SETS(s.schemas)},
    {"dynpb_repair_descriptors", kOne, DYNPB_SETS(s.repair_descriptors)},
    {kServicesDirective, kList, DYNPB_SETS(s.services)},
    {"dynpb_rules", kOne, DYNPB_SETS(s.rules_file)},
    {"dynpb_expose_methods_without_rule", kOne,
     DYNPB_SETS(s.options.routes.expose_methods_without_rule)},
    {"dynpb_skip_parameters", kList,
     DYNPB_SETS(s.options.requests.skipped_parameters)},
    {"dynpb_skip_unknown_parameters", kOne,
     DYNPB_SETS(s.options.requests.skip_unknown_parameters)},
    {"dynpb_infer_update_mask", kOne,
     DYNPB_SETS(s.options.requests.infer_update_mask)},
    {"dynpb_read_forms", kOne, DYNPB_SETS(s.options.requests.read_forms)},
    {"dynpb_ignore_unknown_fields", kOne,
     DYNPB_SETS(s.options.parse.ignore_unknown_fields)},
    {"dynpb_ignore_unknown_enum_values", kOne,
     DYNPB_SETS(s.options.parse.ignore_unknown_enum_values)},
    {"dynpb_use_proto_names", kOne,
     DYNPB_SETS(s.options.print.use_proto_names)},
    {"dynpb_enums_as_numbers", kOne,
     DYNPB_SETS(s.options.print.enums_as_numbers)},
    {"dynpb_print_defaults", kOne, DYNPB_SETS(s.options.print.print_defaults)},
    {"dynpb_unquoted_int64", kOne, DYNPB_SETS(s.options.print.unquoted_int64)},
    {"dynpb_html_safe", kOne, DYNPB_SETS(s.options.print.html_safe)},
    {"dynpb_indent", kOne, DYNPB_SETS(s.options.print.indent)},
    {"dynpb_hex_bytes_fields", kList,
     DYNPB_SETS(s.options.parse.hex_bytes_fields,
                s.options.print.hex_bytes_fields)},
    {"dynpb_stream_as_array", kOne, DYNPB_SETS(s.options.stream_as_array)},
    {"dynpb_scrub", kOne, DYNPB_SETS(s.options.scrub_option)},
    {"dynpb_cors_origins", kList, DYNPB_SETS(s.options.cors_origins)},
    {"dynpb_max_timeout", kOne, DYNPB_SETS(s.options.max_timeout)},
    {"dynpb_max_body_size", kOne, DYNPB_SETS(s.options.max_body_bytes)},
    {"dynpb_max_response_size", kOne, DYNPB_SETS(s.options.max_response_bytes)},
    {"dynpb_max_depth", kOne,
     DYNPB_SETS(s.options.parse.limits.max_depth,
                s.options.print.limits.max_depth)},
    {"dynpb_max_memory", kOne,
     DYNPB_SETS(s.options.parse.limits.max_memory_bytes,
                s.options.print.limits.max_memory_bytes)},
};

#undef DYNPB_SETS

}  // namespace

absl::Span<const Directive> Directives() { return kDirectives; }

}  // namespace dynpb::nginx
