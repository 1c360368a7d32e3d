#include "src/gateway/call/response.h"

#include "src/base/absl_view.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb::internal {
namespace {

constexpr std::string_view kAnyOrigin = "*";

void AddOrigin(const CorsGrant& cors, HeaderList& headers) {
  if (cors.is_configured) headers.AddStatic("vary", "origin");
  if (cors.origin.empty()) return;
  headers.AddStatic("access-control-allow-origin", cors.origin);
  if (cors.origin != kAnyOrigin) {
    headers.AddStatic("access-control-allow-credentials", "true");
  }
}

// A wildcard would not do for a request with credentials.
void ExposeAll(HeaderList& headers) {
  std::string names;
  for (const Header& header : headers.view()) {
    Append(&names, names.empty() ? "" : ", ", header.name);
  }
  if (!names.empty()) headers.Add("access-control-expose-headers", names);
}

}  // namespace

CorsGrant FindCorsGrant(absl::Span<const std::string> cors_origins,
                        absl::Span<const Header> request) {
  CorsGrant grant;
  grant.is_configured = !cors_origins.empty();
  if (!grant.is_configured) return grant;
  const std::optional<std::string_view> origin = FindHeader(request, "origin");
  if (!origin.has_value()) return grant;
  for (const std::string& allowed : cors_origins) {
    if (allowed == *origin) return {true, allowed};
    if (allowed == kAnyOrigin) grant.origin = kAnyOrigin;
  }
  return grant;
}

void Response::Begin(int status, std::string_view content_type) {
  if (is_ready) return;
  if (!cors.origin.empty()) ExposeAll(headers);
  AddOrigin(cors, headers);
  headers.Add("content-type", content_type);
  http_status = status;
  is_ready = true;
}

// All that is asked for is allowed, so that a page can read why the request
// itself is refused, if it is.
void Response::BeginPreflight(absl::Span<const Header> request) {
  for (const auto& [name, value] : request) {
    if (!IsPrintable(value)) continue;
    if (EqualsIgnoreCase(name, "access-control-request-method")) {
      headers.Add("access-control-allow-methods", value);
    } else if (EqualsIgnoreCase(name, "access-control-request-headers")) {
      headers.Add("access-control-allow-headers", value);
    }
  }
  headers.AddStatic("access-control-max-age", "7200");
  AddOrigin(cors, headers);
  http_status = 204;
  is_ready = true;
}

bool IsPreflight(std::string_view http_method,
                 absl::Span<const Header> headers) {
  return http_method == "OPTIONS" &&
         FindHeader(headers, "origin").has_value() &&
         FindHeader(headers, "access-control-request-method").has_value();
}

}  // namespace dynpb::internal
