// Sets the fields of a request from the parameters of a URL's query, or of a
// form.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_QUERY_STRING_H_
#define DYNPB_SRC_GATEWAY_ROUTES_QUERY_STRING_H_

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/http_routes.h"
#include "dynpb/limits.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/request_builder.h"

namespace dynpb::internal {

// Here a query is what follows the "?", and nothing is decoded yet.
struct QueryParameter {
  std::string_view name;
  std::string_view value;
};

// Takes the first parameter off `query`. Returns false if there is none.
bool TakeParameter(std::string_view* query, QueryParameter* parameter);

// Whether `options` skip every parameter of `query`.
bool IsAllSkipped(std::string_view query, const HttpBinding& binding,
                  const RequestOptions& options);

// A query that merges as `query` does, but spends no time on parameters that
// set nothing. It is for a stream, whose every message gets the query.
std::string WithoutIdleParameters(std::string_view query,
                                  const HttpBinding& binding,
                                  const RequestOptions& options,
                                  const Limits& limits);

// An error names its parameter.
absl::Status MergeQuery(std::string_view query, const HttpBinding& binding,
                        const RequestOptions& options, RequestBuilder& builder);

// The same for a form, whose names start at the message that the binding's body
// stands for. `given` is told the path of each field, from the request's top.
absl::Status MergeForm(std::string_view form, const HttpBinding& binding,
                       RequestBuilder& builder,
                       absl::FunctionRef<absl::Status(const FieldPath&)> given);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_QUERY_STRING_H_
