// `RouteMatch`: from an HTTP request to the request message.

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "dynpb/http_routes.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/http_syntax.h"
#include "src/gateway/routes/json_text.h"
#include "src/gateway/routes/query_string.h"
#include "src/gateway/routes/request_builder.h"
#include "src/gateway/routes/route_access.h"
#include "src/gateway/routes/update_mask.h"
#include "src/json/transcode/field_json.h"
#include "src/message/required.h"
#include "src/reflection/check_type.h"
#include "src/reflection/handle_access.h"

namespace dynpb {
namespace internal {
namespace {

constexpr std::string_view kBodyLabel = "request body";

bool IsForm(std::string_view content_type, std::string_view text,
            const BodyBinding& body, const RequestOptions& options) {
  return options.read_forms && body.type != nullptr && !StartsAnObject(text) &&
         IsMediaType(content_type, "application/x-www-form-urlencoded") &&
         DescriptorAccess::well_known(*body.type) == WellKnown::kNone;
}

absl::Status SetRawBody(std::string_view content_type, std::string_view body,
                        const FieldPath& field, RequestBuilder& builder) {
  const Limits& limits = builder.options().limits;
  if (body.size() > MaxMessageBytes(limits)) return TooLarge(limits);
  DYNPB_ASSIGN_OR_RETURN(const MessageRef message,
                         builder.Descend(field, field.size()));
  return builder.Edit(content_type.size() + body.size(), [&] {
    DYNPB_RETURN_IF_ERROR(message.Set("content_type", content_type));
    return message.Set("data", body);
  });
}

absl::Status SetJsonBody(std::string_view json, const FieldPath& field,
                         RequestBuilder& builder) {
  if (field.empty()) {
    return ParseMessageJson(json, builder.request(), builder.options(),
                            builder.budget());
  }
  const size_t depth = field.size() - 1;
  DYNPB_ASSIGN_OR_RETURN(const MessageRef holder,
                         builder.Descend(field, depth));
  return builder.AtDepth(depth, [&] {
    return ParseFieldJson(json, holder, *field.back(), builder.options(),
                          builder.budget());
  });
}

// `mask`, if there is one, is told of the body's keys.
absl::Status SetBody(std::string_view content_type, std::string_view text,
                     const HttpBinding& binding, const RequestOptions& options,
                     RequestBuilder& builder, std::optional<UpdateMask>& mask) {
  if (binding.request_body.has_value() && binding.request_body->is_raw) {
    return SetRawBody(content_type, text, binding.request_body->field, builder);
  }
  text = WithoutByteOrderMark(text);
  if (text.empty()) return absl::OkStatus();
  if (!binding.request_body.has_value()) {
    // Some clients send an empty object with every POST.
    if (IsEmptyObject(text)) return absl::OkStatus();
    return Invalid("this route takes none");
  }
  if (IsForm(content_type, text, *binding.request_body, options)) {
    return MergeForm(text, binding, builder, [&](const FieldPath& path) {
      return mask.has_value() ? mask->AddField(path) : absl::OkStatus();
    });
  }
  DYNPB_RETURN_IF_ERROR(
      SetJsonBody(text, binding.request_body->field, builder));
  return mask.has_value() ? mask->AddKeys(text) : absl::OkStatus();
}

absl::Status SetVariable(std::string_view value, const FieldPath& field,
                         RequestBuilder& builder) {
  const size_t depth = field.size() - 1;
  DYNPB_ASSIGN_OR_RETURN(const MessageRef holder,
                         builder.Descend(field, depth));
  return builder.AtDepth(depth, [&] {
    return ParseFieldString(value, holder, *field.back(), builder.options(),
                            builder.budget());
  });
}

absl::Status SetVariables(absl::Span<const PathVariable> variables,
                          const HttpBinding& binding, RequestBuilder& builder) {
  // A value that was ignored would leave the body's in its place.
  builder.options().ignore_unknown_enum_values = false;
  for (size_t i = 0; i < variables.size(); ++i) {
    const absl::Status status =
        SetVariable(variables[i].value, binding.variable_fields[i], builder);
    if (!status.ok()) {
      return At(Cat("path variable ", Quoted(variables[i].field_path)), status);
    }
  }
  return absl::OkStatus();
}

absl::Status BuildRequest(const RouteMatch& match,
                          std::string_view content_type, std::string_view body,
                          MessageRef out, const JsonParseOptions& json,
                          const RequestOptions& options) {
  const HttpBinding& binding = RouteAccess::binding(match.route());
  const std::string_view query = RouteAccess::query(match);
  size_t input_size = body.size() + query.size();
  for (const PathVariable& variable : match.variables()) {
    input_size += variable.value.size();
  }
  RequestBuilder builder(out, json, input_size);
  std::optional<UpdateMask> mask;
  if (options.infer_update_mask && binding.update_mask != nullptr) {
    mask.emplace(binding, builder);
  }
  if (const absl::Status status =
          SetBody(content_type, body, binding, options, builder, mask);
      !status.ok()) {
    return At(kBodyLabel, status);
  }
  DYNPB_RETURN_IF_ERROR(MergeQuery(query, binding, options, builder));
  DYNPB_RETURN_IF_ERROR(SetVariables(match.variables(), binding, builder));
  if (mask.has_value()) DYNPB_RETURN_IF_ERROR(mask->Store());
  if (json.allow_partial) return absl::OkStatus();
  return CheckRequired(HandleAccess::layout(out), HandleAccess::block(out));
}

}  // namespace

absl::Status EncodeRequest(const RouteMatch& match,
                           std::string_view content_type, std::string_view body,
                           const JsonParseOptions& json,
                           const RequestOptions& options, TakeResult take) {
  const HttpBinding& binding = RouteAccess::binding(match.route());
  const std::string_view text = WithoutByteOrderMark(body);
  const bool is_form =
      binding.request_body.has_value() &&
      IsForm(content_type, text, *binding.request_body, options);
  if (!is_form && TryEncodeRequest(match, text, json, options, take)) {
    return absl::OkStatus();
  }
  DynamicMessage request(binding.method->input_type());
  DYNPB_RETURN_IF_ERROR(
      match.ParseRequest(content_type, body, &request, json, options));
  SerializeOptions serialize;
  serialize.allow_partial = true;  // It has been checked.
  serialize.limits = json.limits;
  std::string binary;
  DYNPB_RETURN_IF_ERROR(request.SerializeToString(&binary, serialize));
  take(binary);
  return absl::OkStatus();
}

}  // namespace internal

absl::Status RouteMatch::ParseRequest(std::string_view content_type,
                                      std::string_view body, MessageRef out,
                                      const JsonParseOptions& options) const {
  RequestOptions request;
  request.skip_unknown_parameters = options.ignore_unknown_fields;
  return ParseRequest(content_type, body, out, options, request);
}

absl::Status RouteMatch::ParseRequest(std::string_view content_type,
                                      std::string_view body, MessageRef out,
                                      const JsonParseOptions& json,
                                      const RequestOptions& options) const {
  DYNPB_RETURN_IF_ERROR(
      internal::CheckType(out, route_->method().input_type()));
  out.Clear();
  absl::Cleanup clear = [out] { out.Clear(); };
  DYNPB_RETURN_IF_ERROR(
      internal::BuildRequest(*this, content_type, body, out, json, options));
  std::move(clear).Cancel();
  return absl::OkStatus();
}

}  // namespace dynpb
