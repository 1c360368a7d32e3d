// `Route`: what it says of itself, and from a response message to HTTP content.

#include <algorithm>
#include <string>
#include <utility>

#include "dynpb/http_routes.h"
#include "src/base/status.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/http_syntax.h"
#include "src/gateway/routes/route_access.h"
#include "src/json/transcode/field_json.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_path.h"

namespace dynpb {
namespace internal {
namespace {

absl::Status PrintRawBody(MessageView message, const FieldPath& field,
                          HttpContent* out) {
  for (const FieldDescriptor* step : field) {
    DYNPB_ASSIGN_OR_RETURN(message, message.Get<MessageView>(step));
  }
  DYNPB_ASSIGN_OR_RETURN(const std::string_view type,
                         message.Get<std::string_view>("content_type"));
  DYNPB_ASSIGN_OR_RETURN(const std::string_view data,
                         message.Get<std::string_view>("data"));
  // A line break in a header's value would let a backend write other headers.
  std::string header(type.empty() ? "application/octet-stream" : type);
  std::replace(header.begin(), header.end(), '\t', ' ');
  if (!IsPrintable(header)) {
    return Invalid("the content type ", Quoted(type), " cannot be a header");
  }
  *out = {std::move(header), std::string(data)};
  return absl::OkStatus();
}

absl::Status PrintJsonBody(MessageView message, const FieldPath& field,
                           std::string* out, const JsonPrintOptions& options) {
  if (field.empty()) return PrintJson(message, out, options);
  DYNPB_ASSIGN_OR_RETURN(const MessageView holder, Holder(message, field));
  return PrintFieldJson(holder, *field.back(), out, options);
}

}  // namespace

absl::Status DecodeResponse(
    const Route& route, std::string_view binary,
    const JsonPrintOptions& options,
    absl::FunctionRef<void(std::string_view, std::string_view)> take) {
  const MessageDescriptor& type = route.method().output_type();
  const BodyBinding& body = RouteAccess::binding(route).response_body;
  if (body.field.empty() && !body.is_raw) {
    return BinaryToJson(type, binary, options,
                        [&](std::string_view json) { take(kJsonType, json); });
  }
  ParseOptions parse;
  parse.allow_partial = options.allow_partial;
  parse.discard_unknown_fields = parse.alias_input = true;
  parse.limits = options.limits;
  DynamicMessage response(type);
  DYNPB_RETURN_IF_ERROR(response.ParseFromString(binary, parse));
  HttpContent content;
  DYNPB_RETURN_IF_ERROR(route.PrintResponse(response, &content, options));
  take(content.content_type, content.body);
  return absl::OkStatus();
}

}  // namespace internal

const MethodDescriptor& Route::method() const { return *binding_->method; }

std::string_view Route::grpc_path() const { return binding_->grpc_path; }

std::string_view Route::http_method() const { return binding_->http_method; }

std::string_view Route::path_template() const {
  return binding_->template_text;
}

bool Route::has_raw_response() const { return binding_->response_body.is_raw; }

absl::Status Route::PrintResponse(MessageView response, HttpContent* out,
                                  const JsonPrintOptions& options) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(response, method().output_type()));
  const internal::FieldPath& field = binding_->response_body.field;
  if (has_raw_response()) return internal::PrintRawBody(response, field, out);
  std::string json;
  DYNPB_RETURN_IF_ERROR(
      internal::PrintJsonBody(response, field, &json, options));
  *out = {std::string(internal::kJsonType), std::move(json)};
  return absl::OkStatus();
}

}  // namespace dynpb
