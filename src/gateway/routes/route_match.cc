// `RouteMatch`: from an HTTP request to the request message.

#include <cstddef>

#include "dynpb/http_routes.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/gateway/fields/field_path.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/query_string.h"
#include "src/json/transcode/field_json.h"
#include "src/message/required.h"
#include "src/reflection/check_type.h"
#include "src/reflection/handle_access.h"

namespace dynpb {
namespace internal {
namespace {

absl::Status SetRawBody(std::string_view content_type, std::string_view body,
                        const FieldPath& field, MessageRef message,
                        const Limits& limits) {
  if (body.size() > MaxMessageBytes(limits)) return TooLarge(limits);
  for (const FieldDescriptor* step : field) {
    DYNPB_ASSIGN_OR_RETURN(message, message.Mutable(step));
  }
  DYNPB_RETURN_IF_ERROR(message.Set("content_type", content_type));
  return message.Set("data", body);
}

absl::Status SetBody(std::string_view content_type, std::string_view body,
                     const HttpBinding& binding, MessageRef request,
                     const JsonParseOptions& options) {
  if (!binding.request_body.has_value()) {
    // Some clients send an empty object with every POST.
    if (body.empty() || body == "{}") return absl::OkStatus();
    return Invalid("this route takes none");
  }
  const FieldPath& field = binding.request_body->field;
  if (binding.request_body->is_raw) {
    return SetRawBody(content_type, body, field, request, options.limits);
  }
  // A file that an editor saved may be sent as it is, and RFC 8259 lets a
  // reader ignore the mark.
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (body.substr(0, kByteOrderMark.size()) == kByteOrderMark) {
    body.remove_prefix(kByteOrderMark.size());
  }
  if (body.empty()) return absl::OkStatus();
  if (field.empty()) return ParseJson(body, request, options);
  DYNPB_ASSIGN_OR_RETURN(const MessageRef holder,
                         MutableHolder(request, field));
  return ParseFieldJson(body, holder, *field.back(), options);
}

absl::Status SetVariable(std::string_view value, const FieldPath& field,
                         MessageRef request, const Limits& limits) {
  // A value that was ignored would leave the body's in its place.
  JsonParseOptions strict;
  strict.limits = limits;
  DYNPB_ASSIGN_OR_RETURN(const MessageRef holder,
                         MutableHolder(request, field));
  return ParseFieldString(value, holder, *field.back(), strict);
}

absl::Status SetVariables(absl::Span<const PathVariable> variables,
                          const HttpBinding& binding, MessageRef request,
                          const Limits& limits) {
  for (size_t i = 0; i < variables.size(); ++i) {
    const absl::Status status = SetVariable(
        variables[i].value, binding.variable_fields[i], request, limits);
    if (!status.ok()) {
      return At(Cat("path variable ", Quoted(variables[i].field_path)), status);
    }
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace internal

absl::Status RouteMatch::ParseRequest(std::string_view content_type,
                                      std::string_view body, MessageRef out,
                                      const JsonParseOptions& options) const {
  const internal::HttpBinding& binding = *route_->binding_;
  DYNPB_RETURN_IF_ERROR(internal::CheckType(out, binding.method->input_type()));
  // A required field may come from any of the three sources.
  JsonParseOptions partial = options;
  partial.allow_partial = true;
  out.Clear();
  absl::Status status =
      internal::SetBody(content_type, body, binding, out, partial);
  if (!status.ok()) status = internal::At("request body", status);
  if (status.ok()) status = internal::MergeQuery(query_, binding, out, partial);
  if (status.ok()) {
    status = internal::SetVariables(variables_, binding, out, options.limits);
  }
  if (status.ok() && !options.allow_partial) {
    status = internal::CheckRequired(internal::HandleAccess::layout(out),
                                     internal::HandleAccess::block(out));
  }
  if (!status.ok()) out.Clear();
  return status;
}

}  // namespace dynpb
