// Reads the `google.api.http` option of a method, and checks it against the
// method's types.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_HTTP_BINDING_H_
#define DYNPB_SRC_GATEWAY_ROUTES_HTTP_BINDING_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/http_routes.h"
#include "src/gateway/routes/path_template.h"
#include "src/reflection/field_path.h"

namespace dynpb::internal {

inline constexpr std::string_view kAnyHttpMethod = "*";

// The part of a message that an HTTP body stands for.
struct BodyBinding {
  FieldPath field;                          // Empty for the whole message.
  const MessageDescriptor* type = nullptr;  // Null unless it is one message.
  bool is_raw = false;  // Whether that part is a `google.api.HttpBody`.
};

struct HttpBinding {
  const MethodDescriptor* method = nullptr;
  std::string grpc_path;
  std::string http_method;
  std::string template_text;
  PathTemplate path;
  std::vector<FieldPath> variable_fields;  // One for each of `path.variables`.
  std::optional<BodyBinding> request_body;
  BodyBinding response_body;
  // The field that `RequestOptions::infer_update_mask` fills, or null.
  const FieldDescriptor* update_mask = nullptr;
};

// The type of a singular field whose JSON is an object of its fields, or null.
const MessageDescriptor* PlainMessageType(const FieldDescriptor& field);

// Appends the method's rule, then the additional bindings. `external` takes the
// place of the method's option.
absl::Status ReadHttpBindings(const MethodDescriptor& method,
                              std::optional<MessageView> external,
                              const RouteOptions& options,
                              std::vector<HttpBinding>* bindings);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_HTTP_BINDING_H_
