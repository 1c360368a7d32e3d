// Serves REST/JSON, Connect and gRPC-Web in front of a gRPC back end. Link with
// `dynpb::gateway`.
//
//   client <-> host <-> Call <-> host <-> back end
//
// Nothing here does any I/O, blocks or reads a clock. The host moves the bytes,
// and all knowledge of the protocols is in `Call`:
//
//   // Once:
//   auto gateway = dynpb::Gateway::Create(*pool, {"shop.Orders"}).value();
//
//   // For each request:
//   dynpb::Call call = gateway->Start(method, target, headers);
//   call.OnRequestData(body);
//   call.OnRequestEnd();
//   if (call.request_ready()) {
//     Reply reply = Post(call.grpc_path(), call.request_headers(),
//                        call.request_data());
//     call.OnResponseHeaders(reply.http_status, reply.headers);
//     call.OnResponseData(reply.body);
//     call.OnResponseEnd(reply.trailers);
//   }
//   Send(call.http_status(), call.response_headers(), call.response_data());
//
// That serves unary calls. docs/gateways.md has a host that streams.

#ifndef DYNPB_GATEWAY_H_
#define DYNPB_GATEWAY_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/http_routes.h"
#include "dynpb/json.h"

namespace dynpb {
namespace internal {
class Exchange;
struct GatewayData;
}  // namespace internal

// One line of HTTP headers or trailers, as it is on the wire: a "-bin" value is
// in base64. A name that is given may have any case. One that is returned is in
// lower case, and its value is printable ASCII.
struct Header {
  std::string_view name;
  std::string_view value;
};

// What the client speaks. `Gateway::Start` says how it is told.
enum class Protocol : uint8_t { kRest, kConnect, kGrpcWeb, kGrpc };

struct GatewayOptions {
  // Which routes there are. A method that these leave unexposed cannot be
  // reached in any protocol.
  RouteOptions routes;

  // How REST requests are read. Here, parameters that start with "$" are
  // skipped, a PATCH gets its mask, and form bodies are read.
  RequestOptions requests = {{"$*"},
                             /*skip_unknown_parameters=*/false,
                             /*infer_update_mask=*/true,
                             /*read_forms=*/true};

  // For JSON in every protocol. `parse.limits` holds for all of a request's
  // message, and `print.limits` for a response's, whatever their formats. A
  // REST request with "$alt=json;enum-encoding=int" gets enums as numbers.
  JsonParseOptions parse;
  JsonPrintOptions print;

  // Sends a REST server stream as one JSON array, and not as JSON Lines. A
  // client that accepts "text/event-stream" gets server-sent events either way.
  bool stream_as_array = false;

  // Removes the fields that have this option from every response and its error
  // details, as `FieldSelection::FromOption` finds them, before any hook.
  std::string scrub_option;

  // Origins such as "https://app.example" whose pages may make calls, with
  // credentials, or "*" for any, without. With any here, a `Call` answers a
  // CORS preflight itself, and lets such a page read its response's headers.
  std::vector<std::string> cors_origins;

  // The timeout of a call whose client asks for none, or for a longer one.
  absl::Duration max_timeout = absl::InfiniteDuration();

  // A request's body, or in a client stream each message, once it is inflated.
  size_t max_body_bytes = size_t{4} << 20;

  // Each message from the back end, before and after it is inflated.
  size_t max_response_bytes = size_t{64} << 20;
};

// Sees one message, and may change it. An error ends the call with that status,
// and the message is not sent. It must not call anything of its `Call` that is
// not const.
using MessageHook = std::function<absl::Status(MessageRef message)>;

// One exchange: a state machine with an input and an output in each direction.
// One thread at a time may use it. It keeps its gateway alive.
//
// Input. The `On` functions take pieces that are cut anywhere, and keep no
// pointer to them. They return nothing, since a failure becomes the response.
// Once the call is `finished()`, they do nothing.
//
// Output. Any function that is not const may make output in both directions. A
// view is valid until the next such call, but `grpc_path()` and
// `request_headers()` last as long as the `Call`.
//
// Back pressure. A stream is converted only while under 64 KiB of its output is
// waiting. Further input is kept as it came, and converted as the host consumes
// output. So a host that stops reading while `wants_..._data()` is false holds
// one piece and one message in each direction.
//
// Exceptions. After one from a hook or from `new`, all data of the call is
// dropped. `Fail` then still makes a response.
class Call {
 public:
  // A moved-from call may only be assigned to or destroyed.
  Call(Call&& other) noexcept;
  Call& operator=(Call&& other) noexcept;
  ~Call();

  // ---- What is known from the start.

  Protocol protocol() const;
  // Null if the request names no exposed method. The call is then finished.
  const MethodDescriptor* method() const;
  // As in "/shop.Orders/GetOrder". Empty without a method.
  std::string_view grpc_path() const;

  // How long the call may take, or infinity. The back end is told. The host
  // should set a timer too, and then `Fail` with `DeadlineExceeded`.
  absl::Duration timeout() const;

  // Set these before any input. Without a hook, a binary message is not parsed.
  void SetRequestHook(MessageHook hook);
  void SetResponseHook(MessageHook hook);

  // Whether this is plain gRPC for an exposed method, without a hook or
  // scrubbing. The host may then drop the `Call`, and forward request and
  // response as they are. The timeout and the caps on sizes are then its own to
  // apply.
  bool passes_through() const;

  // ---- From the client. The end is due for a request without a body too.

  void OnRequestData(std::string_view piece);
  void OnRequestEnd();
  bool wants_request_data() const;

  // ---- To the back end: a POST to `grpc_path()`, over HTTP/2.

  // Whether to start or go on sending. For a client stream that is so from the
  // start. Otherwise it is once the whole request has been converted, so a bad
  // one never reaches the back end. It is false once the call is finished.
  bool request_ready() const;
  // All that is to be sent but the pseudo-headers: "content-type", "te", any
  // "grpc-timeout", and the client's end-to-end headers. Send no others of the
  // client's.
  absl::Span<const Header> request_headers() const;
  // gRPC frames, never compressed. They are whole, unless the host has consumed
  // a part of one. Consume at most what is there.
  std::string_view request_data() const;
  void ConsumeRequestData(size_t size);
  // Whether nothing will follow `request_data()`, and the stream is to be ended
  // after it. A request that fails never ends, so that the back end cannot take
  // a part for the whole.
  bool request_ended() const;

  // ---- From the back end. A response of only headers needs its end too.

  void OnResponseHeaders(int http_status, absl::Span<const Header> headers);
  void OnResponseData(std::string_view piece);
  void OnResponseEnd(absl::Span<const Header> trailers);
  bool wants_response_data() const;

  // ---- To the client.

  // Whether the status and the headers are settled. For a single response
  // message in REST or Connect, that is once the call is finished. For a REST
  // stream it is with the first message.
  bool response_ready() const;
  int http_status() const;
  // "content-type", any "allow", those of CORS, and the back end's metadata.
  // Send no others of the back end's.
  absl::Span<const Header> response_headers() const;
  // The body's size, if all of it was there when the response became ready.
  std::optional<size_t> content_length() const;

  std::string_view response_data() const;
  void ConsumeResponseData(size_t size);

  // ---- The end.

  // Whether nothing will follow `response_data()`. The response is then ready.
  // If the back end's call is still open, cancel it. If the client leaves,
  // cancel it too, and destroy the `Call`.
  bool finished() const;
  // To be sent after the body. Plain gRPC needs them. A REST stream has its
  // trailing metadata here, which a host may leave out.
  absl::Span<const Header> response_trailers() const;
  // Whether the call failed in a body that has no way to say so: a download.
  // Break the connection or reset the stream, in place of ending the body.
  bool must_abort() const;
  // How the call ended, for logs. OK until it is finished.
  const absl::Status& status() const;

  // Finishes the call for a reason of the host's, in the client's protocol:
  // `Unavailable` for a dead back end, `DeadlineExceeded` for a slow one.
  // Messages that are converted already are still sent.
  void Fail(const absl::Status& status);
  // The same for a host that knows its failure as an HTTP status, such as 502,
  // 504 or 413. A REST client gets a status below 500 as it is. This also
  // replaces a refusal by `Start` of which nothing is consumed, so that the
  // host's 401 need not give way to a 404.
  void FailWithHttpStatus(int http_status);

 private:
  friend class Gateway;

  explicit Call(std::unique_ptr<internal::Exchange> exchange);

  std::unique_ptr<internal::Exchange> exchange_;
};

// A pool, its routes and the options. It is immutable, and safe to share
// between threads. To reload a schema, make another: see schema_registry.h.
class Gateway {
 public:
  // Exposes the services with these full names, and no others, in any protocol.
  // It fails as `RouteTable::Create` does, and keeps the pool alive.
  static absl::StatusOr<std::shared_ptr<const Gateway>> Create(
      const DescriptorPool& pool, const std::vector<std::string>& services,
      const GatewayOptions& options = {});

  Gateway(const Gateway&) = delete;
  Gateway& operator=(const Gateway&) = delete;
  ~Gateway();

  const RouteTable& routes() const;

  // `target` is the path and the query as they were sent, not yet decoded.
  // Nothing that is given need outlive this. A preflight, or a request that
  // cannot be served, gives a call that is finished already, with its response.
  //
  // gRPC and gRPC-Web are told by their content types. A request for
  // "/package.Service/Method" is Connect if it says so in its content type, its
  // "connect-protocol-version" or its query, or if no route matches it. All
  // else is REST. A Connect GET needs `idempotency_level = NO_SIDE_EFFECTS`.
  Call Start(std::string_view http_method, std::string_view target,
             absl::Span<const Header> headers) const;

 private:
  explicit Gateway(std::shared_ptr<const internal::GatewayData> data);

  std::shared_ptr<const internal::GatewayData> data_;
};

}  // namespace dynpb

#endif  // DYNPB_GATEWAY_H_
