#include "src/gateway/routes/http_binding.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "dynpb/options.h"
#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/descriptor/name_map.h"

namespace dynpb::internal {
namespace {

// What one `google.api.HttpRule` says.
struct Rule {
  std::string http_method;
  std::string path;
  std::string body;
  std::string response_body;
};

std::string GrpcPath(const MethodDescriptor& method) {
  return Cat("/", method.service().full_name(), "/", method.name());
}

// Whether `text` can be an HTTP method, and so can stand in a header.
bool IsToken(std::string_view text) {
  constexpr std::string_view kMarks = "!#$%&'*+-.^_`|~";
  return !text.empty() && std::all_of(text.begin(), text.end(), [&](char c) {
    return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
           kMarks.find(c) != std::string_view::npos;
  });
}

// Whether a piece of a path can be the value of `field`.
bool TakesText(const FieldDescriptor& field) {
  if (field.is_repeated()) return false;
  if (field.message_type() == nullptr) return true;
  const WellKnown type = DescriptorAccess::well_known(*field.message_type());
  return type == WellKnown::kWrapper || type == WellKnown::kTimestamp ||
         type == WellKnown::kDuration || type == WellKnown::kFieldMask ||
         type == WellKnown::kValue;
}

absl::Status BindVariables(HttpBinding& binding) {
  NameSet bound;
  for (const PathTemplate::Variable& variable : binding.path.variables) {
    const std::string& name = variable.field_path;
    DYNPB_ASSIGN_OR_RETURN(FieldPath field,
                           ParseFieldPath(binding.method->input_type(), name,
                                          PathSyntax::kStrict, "variable"));
    if (!TakesText(*field.back())) {
      return Invalid("variable ", Quoted(name),
                     " must not be a list, a map or a message");
    }
    if (!bound.insert(name).second) {
      return Invalid("variable ", Quoted(name), " appears twice");
    }
    binding.variable_fields.push_back(std::move(field));
  }
  return absl::OkStatus();
}

absl::StatusOr<BodyBinding> BindBody(const MessageDescriptor& type,
                                     std::string_view field_path,
                                     std::string_view role) {
  BodyBinding body;
  body.type = &type;
  if (!field_path.empty() && field_path != "*") {
    DYNPB_ASSIGN_OR_RETURN(
        body.field,
        ParseFieldPath(type, field_path, PathSyntax::kStrict, role));
    const FieldDescriptor& field = *body.field.back();
    body.type = field.is_repeated() ? nullptr : field.message_type();
  }
  body.is_raw =
      body.type != nullptr && body.type->full_name() == "google.api.HttpBody";
  return body;
}

// Of several masks, only one with the customary name is known to be for the
// update.
const FieldDescriptor* FindUpdateMask(const HttpBinding& binding) {
  if (binding.http_method != "PATCH" || !binding.request_body.has_value()) {
    return nullptr;
  }
  const BodyBinding& body = *binding.request_body;
  if (body.field.empty() || body.is_raw ||
      PlainMessageType(*body.field.back()) == nullptr) {
    return nullptr;
  }
  const FieldDescriptor* mask = nullptr;
  int count = 0;
  for (const FieldDescriptor& field : binding.method->input_type().fields()) {
    if (field.is_repeated() || field.message_type() == nullptr ||
        field.containing_oneof() != nullptr ||
        DescriptorAccess::well_known(*field.message_type()) !=
            WellKnown::kFieldMask) {
      continue;
    }
    if (field.name() == "update_mask") return &field;
    mask = &field;
    ++count;
  }
  return count == 1 ? mask : nullptr;
}

absl::Status AddBinding(const MethodDescriptor& method, const Rule& rule,
                        std::vector<HttpBinding>* bindings) {
  if (!IsToken(rule.http_method)) {
    return Invalid(Quoted(rule.http_method), " is not an HTTP method");
  }
  HttpBinding binding;
  binding.method = &method;
  binding.grpc_path = GrpcPath(method);
  binding.http_method = rule.http_method;
  binding.template_text = rule.path;
  DYNPB_ASSIGN_OR_RETURN(binding.path, ParsePathTemplate(rule.path));
  DYNPB_RETURN_IF_ERROR(BindVariables(binding));
  if (!rule.body.empty()) {
    DYNPB_ASSIGN_OR_RETURN(binding.request_body,
                           BindBody(method.input_type(), rule.body, "body"));
  }
  DYNPB_ASSIGN_OR_RETURN(
      binding.response_body,
      BindBody(method.output_type(), rule.response_body, "response_body"));
  binding.update_mask = FindUpdateMask(binding);
  bindings->push_back(std::move(binding));
  return absl::OkStatus();
}

Rule DefaultRule(const MethodDescriptor& method) {
  return {"POST", GrpcPath(method), "*", ""};
}

// A rule without a pattern has the default one.
absl::StatusOr<Rule> ReadRule(const MethodDescriptor& method,
                              MessageView option) {
  Rule rule = DefaultRule(method);
  DYNPB_ASSIGN_OR_RETURN(const FieldDescriptor* pattern,
                         option.WhichOneof("pattern"));
  if (pattern != nullptr && pattern->name() == "custom") {
    DYNPB_ASSIGN_OR_RETURN(const MessageView custom,
                           option.Get<MessageView>(pattern));
    DYNPB_ASSIGN_OR_RETURN(rule.http_method, custom.Get<std::string>("kind"));
    DYNPB_ASSIGN_OR_RETURN(rule.path, custom.Get<std::string>("path"));
  } else if (pattern != nullptr) {
    rule.http_method = absl::AsciiStrToUpper(ToAbsl(pattern->name()));
    DYNPB_ASSIGN_OR_RETURN(rule.path, option.Get<std::string>(pattern));
  }
  DYNPB_ASSIGN_OR_RETURN(const std::string body,
                         option.Get<std::string>("body"));
  if (pattern != nullptr || !body.empty()) rule.body = body;
  // Early copies of http.proto lack this field.
  rule.response_body = option.Get<std::string>("response_body").value_or("");
  return rule;
}

// Recurses no deeper than the parse of the option did.
absl::Status AddBindings(const MethodDescriptor& method, MessageView option,
                         std::vector<HttpBinding>* bindings) {
  DYNPB_ASSIGN_OR_RETURN(const Rule rule, ReadRule(method, option));
  DYNPB_RETURN_IF_ERROR(AddBinding(method, rule, bindings));
  DYNPB_ASSIGN_OR_RETURN(const ListView more,
                         option.Get<ListView>("additional_bindings"));
  for (const Value element : more) {
    DYNPB_ASSIGN_OR_RETURN(const MessageView other, element.As<MessageView>());
    DYNPB_RETURN_IF_ERROR(AddBindings(method, other, bindings));
  }
  return absl::OkStatus();
}

absl::Status AddMethod(const MethodDescriptor& method,
                       const RouteOptions& options,
                       std::vector<HttpBinding>* bindings) {
  if (const FieldDescriptor* http =
          method.service().file().pool().FindExtension("google.api.http")) {
    DYNPB_ASSIGN_OR_RETURN(const DynamicMessage stated, GetOptions(method));
    DYNPB_ASSIGN_OR_RETURN(const bool has_rule, stated.Has(http));
    DYNPB_ASSIGN_OR_RETURN(const MessageView option,
                           stated.Get<MessageView>(http));
    if (has_rule) return AddBindings(method, option, bindings);
  }
  if (!options.expose_methods_without_rule) return absl::OkStatus();
  return AddBinding(method, DefaultRule(method), bindings);
}

}  // namespace

const MessageDescriptor* PlainMessageType(const FieldDescriptor& field) {
  const MessageDescriptor* type = field.message_type();
  const bool is_plain = type != nullptr && !field.is_repeated() &&
                        DescriptorAccess::well_known(*type) == WellKnown::kNone;
  return is_plain ? type : nullptr;
}

absl::Status ReadHttpBindings(const MethodDescriptor& method,
                              std::optional<MessageView> external,
                              const RouteOptions& options,
                              std::vector<HttpBinding>* bindings) {
  const absl::Status status = external.has_value()
                                  ? AddBindings(method, *external, bindings)
                                  : AddMethod(method, options, bindings);
  if (status.ok()) return status;
  return Invalid("HTTP rule of ", method.full_name(), ": ", status.message());
}

}  // namespace dynpb::internal
