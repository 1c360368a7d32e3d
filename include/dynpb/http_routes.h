// Maps HTTP requests to gRPC calls by a schema's `google.api.http` options.
//
//   // Once:
//   std::shared_ptr<const dynpb::RouteTable> table =
//       dynpb::RouteTable::Create(*pool, {"shop.Orders"}).value();
//
//   // For each request:
//   dynpb::RouteMatch match = table->Match("GET", "/v1/orders/7?a=b").value();
//   const dynpb::Route& route = match.route();
//   dynpb::DynamicMessage request(route.method().input_type());
//   absl::Status status = match.ParseRequest(content_type, body, &request);
//   dynpb::DynamicMessage response = Call(route.grpc_path(), request);
//   dynpb::HttpContent content;
//   status = route.PrintResponse(response, &content);
//
// Nothing here does any I/O. All of it is immutable and safe to share between
// threads. A table keeps its pool alive, and must outlive its routes and its
// matches. http_status.h turns an error into a response.

#ifndef DYNPB_HTTP_ROUTES_H_
#define DYNPB_HTTP_ROUTES_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"

namespace dynpb {
namespace internal {
struct HttpBinding;
struct RouteAccess;
struct RouteTableData;
}  // namespace internal

struct RouteOptions {
  // Rules from outside the schema: a `google.api.Http` message, in JSON or in
  // the text format. Each rule replaces the option of the method that its
  // `selector` names, and of several for one method the last counts. A selector
  // that names no method of the pool is an error.
  std::string rules;

  // Gives a method without a rule the route `POST /package.Service/Method`.
  bool expose_methods_without_rule = true;
};

// How a request's query and body are read, apart from the body's JSON.
struct RequestOptions {
  // Query parameters to skip, by their decoded names. A name that ends in "*"
  // stands for all that start with the rest of it.
  std::vector<std::string> skipped_parameters;

  // Skips every parameter that names no field, or one of the body's.
  bool skip_unknown_parameters = false;

  // For a PATCH whose body is a message field, and whose request has just one
  // `FieldMask` field or one named `update_mask`: if that is unset, it gets the
  // paths of the body's keys. They go down through objects, to a list, a map, a
  // well-known type, a scalar, null or an empty object.
  bool infer_update_mask = false;

  // Reads an "application/x-www-form-urlencoded" body as a query for the
  // message that the body stands for. One that starts with "{" is still JSON,
  // since that is how curl sends it.
  bool read_forms = false;
};

struct HttpContent {
  std::string content_type;  // Safe to send as a header's value.
  std::string body;
};

// One way to reach a method: its rule, or one of the additional bindings.
class Route {
 public:
  const MethodDescriptor& method() const;
  // As in "/shop.Orders/GetOrder".
  std::string_view grpc_path() const;

  // As in "GET", or "*" for any.
  std::string_view http_method() const;
  // As in "/v1/{name=orders/*}:cancel".
  std::string_view path_template() const;

  // Whether the response is a `google.api.HttpBody`, and so is not sent as
  // JSON.
  bool has_raw_response() const;

  // Replaces `out` with the method's `response`, or with the field of it that
  // the rule's `response_body` names. A failure leaves `out` as it was.
  absl::Status PrintResponse(MessageView response, HttpContent* out,
                             const JsonPrintOptions& options = {}) const;

 private:
  friend class RouteTable;
  friend struct internal::RouteAccess;

  explicit Route(const internal::HttpBinding* binding) : binding_(binding) {}

  const internal::HttpBinding* binding_;
};

struct PathVariable {
  std::string_view field_path;  // As in the template, such as "order.name".
  std::string value;            // Percent-decoded.
};

// A request's route, and what its target says. It doesn't refer to the target.
class RouteMatch {
 public:
  const Route& route() const { return *route_; }

  // In the template's order. A variable of one segment is fully decoded. In one
  // that may span several, "%2F" stays as it is. See docs/gateways.md for
  // `fully_decode_reserved_expansion`.
  absl::Span<const PathVariable> variables() const { return variables_; }

  // Replaces `out`, which is of the method's input type, with the request
  // message, or on failure with nothing.
  //
  // The body is JSON. It may be empty, or start with a byte order mark.
  // `content_type` is used only where the body goes into a
  // `google.api.HttpBody`. Query parameters set the fields that the body
  // doesn't stand for: `?page.size=10&tags=a&tags=b&labels[k]=v`. Path
  // variables are set last, so neither a body nor a query can override them.
  //
  // A parameter that names no field is `InvalidArgument`, unless `options` say
  // to ignore unknown fields. So is a body for a rule that takes none.
  absl::Status ParseRequest(std::string_view content_type,
                            std::string_view body, MessageRef out,
                            const JsonParseOptions& options = {}) const;

  // The same, but `json.ignore_unknown_fields` holds for the body alone.
  absl::Status ParseRequest(std::string_view content_type,
                            std::string_view body, MessageRef out,
                            const JsonParseOptions& json,
                            const RequestOptions& options) const;

 private:
  friend class RouteTable;
  friend struct internal::RouteAccess;

  explicit RouteMatch(const Route* route) : route_(route) {}

  const Route* route_;
  std::vector<PathVariable> variables_;
  std::string query_;
};

// A route that no request reaches, since another gets all that it matches.
struct RouteConflict {
  Route winner;
  Route loser;
};

class RouteTable {
 public:
  // Exposes the services with these full names, and no others. A method without
  // a rule gets `POST /package.Service/Method`. An unknown service is
  // `NotFound`, and a rule that is malformed or doesn't fit its method's types
  // is `InvalidArgument`.
  static absl::StatusOr<std::shared_ptr<const RouteTable>> Create(
      const DescriptorPool& pool, const std::vector<std::string>& services);
  static absl::StatusOr<std::shared_ptr<const RouteTable>> Create(
      const DescriptorPool& pool, const std::vector<std::string>& services,
      const RouteOptions& options);

  RouteTable(const RouteTable&) = delete;
  RouteTable& operator=(const RouteTable&) = delete;
  ~RouteTable();

  const DescriptorPool& pool() const;

  // In the order of `services`, then of declaration. Losers are among them.
  absl::Span<const Route> routes() const;
  absl::Span<const RouteConflict> conflicts() const;

  // `target` is the path and the query as they were sent, not yet decoded.
  //
  // The most specific route wins. One with the request's verb comes before one
  // without. Then, from the left, a literal comes before `*` and that before
  // `**`. Last, a named HTTP method comes before "*".
  //
  // Returns `NotFound` if no route matches, and `InvalidArgument` for a path
  // with a malformed escape or a "." or ".." segment, or that would start a
  // variable of several segments with a slash.
  absl::StatusOr<RouteMatch> Match(std::string_view http_method,
                                   std::string_view target) const;

  // The HTTP methods that have a route for `target`, sorted: what the `Allow`
  // header of a 405 lists.
  std::vector<std::string_view> AllowedMethods(std::string_view target) const;

 private:
  RouteTable();

  std::unique_ptr<internal::RouteTableData> data_;
};

}  // namespace dynpb

#endif  // DYNPB_HTTP_ROUTES_H_
