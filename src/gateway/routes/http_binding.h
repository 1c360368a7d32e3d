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
#include "src/gateway/fields/field_path.h"
#include "src/gateway/routes/path_template.h"

namespace dynpb::internal {

inline constexpr std::string_view kAnyHttpMethod = "*";

// The part of a message that an HTTP body stands for.
struct BodyBinding {
  FieldPath field;      // Empty for the whole message.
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
};

// Appends the method's rule or its default one, then the additional bindings.
absl::Status ReadHttpBindings(const MethodDescriptor& method,
                              std::vector<HttpBinding>* bindings);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_HTTP_BINDING_H_
