#include "server.h"

#include <httplib.h>
#include <sys/socket.h>

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/http_status.h"

namespace gateway {
namespace {

constexpr char kJson[] = "application/json";
constexpr char kJsonLines[] = "application/x-ndjson";

void Fail(int http_status, const absl::Status& status,
          httplib::Response& response) {
  response.status = http_status;
  response.set_content(dynpb::HttpErrorBody(status), kJson);
}

void Fail(const absl::Status& status, httplib::Response& response) {
  Fail(dynpb::HttpStatusCode(status.code()), status, response);
}

// A call in progress. It holds on to its table, so no reload disturbs it.
class Exchange {
 public:
  Exchange(std::shared_ptr<const dynpb::RouteTable> table,
           const dynpb::Route& route, const Backend& backend,
           const std::string& request, const std::string& authorization)
      : table_(std::move(table)),
        route_(route),
        call_(backend, route.grpc_path(), request, authorization),
        message_(route.method().output_type()) {}

  void SendUnary(httplib::Response& response) {
    result_ = call_.ReadUnary(&bytes_);
    if (!result_.status.ok() || !Convert()) return SendFailure(response);
    response.set_content(content_.body, content_.content_type);
  }

  // The headers wait for the first message, so that a stream that fails at once
  // gets the HTTP status that it should.
  static void SendStream(const std::shared_ptr<Exchange>& self,
                         httplib::Response& response) {
    const bool has_message = self->Advance();
    if (!self->result_.status.ok()) return self->SendFailure(response);
    const bool is_raw = has_message && self->route_.has_raw_response();
    const std::string type = is_raw ? self->content_.content_type : kJsonLines;
    if (!has_message) return response.set_content("", type);
    response.set_chunked_content_provider(
        type, [self](size_t /*offset*/, httplib::DataSink& sink) {
          return self->SendChunk(sink);
        });
  }

 private:
  // Turns `bytes_` into `content_`. A failure is the backend's, not the
  // client's.
  bool Convert() {
    absl::Status status = message_.ParseFromString(bytes_);
    if (status.ok()) status = route_.PrintResponse(message_, &content_);
    if (status.ok()) return true;
    result_.status = absl::InternalError(
        absl::StrCat("bad response from the backend: ", status.message()));
    return false;
  }

  // Puts the next message in `content_`, or else the outcome in `result_`.
  bool Advance() {
    if (call_.Read(&bytes_)) return Convert();
    result_ = call_.Finish();
    return false;
  }

  // Returning false breaks the connection without the last chunk. That is all
  // that HTTP has to take back a 200.
  bool SendChunk(httplib::DataSink& sink) {
    const bool is_raw = route_.has_raw_response();
    std::string& chunk = content_.body;
    if (!is_raw) chunk += '\n';
    // To cpp-httplib, an empty chunk is the end.
    if (!chunk.empty() && !sink.write(chunk.data(), chunk.size())) return false;
    if (Advance()) return true;
    if (result_.status.ok()) {
      sink.done();
    } else if (!is_raw) {
      chunk = absl::StrCat("{\"error\":", ErrorBody(), "}\n");
      sink.write(chunk.data(), chunk.size());
    }
    return result_.status.ok();
  }

  void SendFailure(httplib::Response& response) const {
    response.status = dynpb::HttpStatusCode(result_.status.code());
    response.set_content(ErrorBody(), kJson);
  }

  std::string ErrorBody() const {
    return dynpb::HttpErrorBody(result_.status, result_.details,
                                table_->pool());
  }

  std::shared_ptr<const dynpb::RouteTable> table_;
  const dynpb::Route& route_;
  Call call_;
  CallResult result_;
  std::string bytes_;
  dynpb::DynamicMessage message_;
  dynpb::HttpContent content_;
};

void FailUnmatched(const dynpb::RouteTable& table, std::string_view target,
                   const absl::Status& status, httplib::Response& response) {
  std::string allow;
  for (const std::string_view method : table.AllowedMethods(target)) {
    allow.append(allow.empty() ? "" : ", ").append(method);
  }
  if (allow.empty()) return Fail(status, response);
  response.set_header("Allow", allow);
  Fail(405, absl::UnimplementedError(status.message()), response);
}

absl::Status EncodeRequest(const dynpb::RouteMatch& match,
                           const httplib::Request& request,
                           std::string_view body, std::string* bytes) {
  dynpb::DynamicMessage message(match.route().method().input_type());
  const absl::Status status = match.ParseRequest(
      request.get_header_value("Content-Type"), body, &message);
  return status.ok() ? message.SerializeToString(bytes) : status;
}

void Serve(const RouteRegistry& routes, const Backend& backend,
           const httplib::Request& request, std::string_view body,
           httplib::Response& response) {
  const std::shared_ptr<const dynpb::RouteTable> table = routes.Current();
  const absl::StatusOr<dynpb::RouteMatch> match =
      table->Match(request.method, request.target);
  if (!match.ok()) {
    return FailUnmatched(*table, request.target, match.status(), response);
  }
  std::string bytes;
  if (const absl::Status status = EncodeRequest(*match, request, body, &bytes);
      !status.ok()) {
    return Fail(400, status, response);  // Past a limit too: no retry will do.
  }
  const std::string authorization = request.get_header_value("Authorization");
  if (!std::all_of(authorization.begin(), authorization.end(),
                   absl::ascii_isprint)) {
    return Fail(absl::InvalidArgumentError("Authorization must be ASCII"),
                response);
  }
  const auto exchange = std::make_shared<Exchange>(
      table, match->route(), backend, bytes, authorization);
  if (match->route().method().server_streaming()) {
    Exchange::SendStream(exchange, response);
  } else {
    exchange->SendUnary(response);
  }
}

bool HasBody(const httplib::Request& request) {
  return request.has_header("Transfer-Encoding") ||
         request.get_header_value<uint64_t>("Content-Length") > 0;
}

// Refuses a request that was not read to its end, and closes the connection, or
// the rest would pass for the next request. cpp-httplib closes one only when a
// content provider fails, and runs none for HEAD.
void FailAndClose(int http_status, const char* why,
                  const httplib::Request& request,
                  httplib::Response& response) {
  const_cast<httplib::Request&>(request).method = "GET";
  const std::string body = dynpb::HttpErrorBody(
      absl::Status(http_status < 500 ? absl::StatusCode::kInvalidArgument
                                     : absl::StatusCode::kInternal,
                   why));
  response.status = http_status;
  response.set_header("Connection", "close");
  response.set_content_provider(
      body.size(), kJson, [body](size_t, size_t, httplib::DataSink& sink) {
        sink.write(body.data(), body.size());
        return false;
      });
}

// Returns false, having filled in `response`, unless it has read a whole body
// within the cap. cpp-httplib's own cap misses chunked and compressed bodies.
bool ReadBody(const httplib::Request& request,
              const httplib::ContentReader& reader, size_t max_bytes,
              std::string* body, httplib::Response& response) {
  if (!HasBody(request)) return true;
  // The excess is read and dropped, or the client might never see the answer.
  size_t size = 0;
  const auto receive = [&](const char* data, size_t count) {
    size += count;
    if (size <= max_bytes) body->append(data, count);
    return true;
  };
  if (request.is_multipart_form_data() || !reader(receive)) {
    FailAndClose(400, "the body is multipart, malformed or cut short", request,
                 response);
    return false;
  }
  if (size <= max_bytes) return true;
  Fail(413,
       absl::ResourceExhaustedError(absl::StrCat(
           "the body is larger than max_body_bytes (", max_bytes, ")")),
       response);
  return false;
}

void Configure(httplib::Server& http, size_t threads) {
  http.new_task_queue = [threads] { return new httplib::ThreadPool(threads); };
  http.set_tcp_nodelay(true);
  http.set_keep_alive_max_count(1000);
  // The default, SO_REUSEPORT, would share the port with another gateway.
  http.set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
  });
  // cpp-httplib would cut any response to a Range header's size, even an error.
  http.set_pre_routing_handler(
      [](const httplib::Request& request, httplib::Response& /*response*/) {
        const_cast<httplib::Request&>(request).ranges.clear();
        return httplib::Server::HandlerResponse::Unhandled;
      });
  // What it refuses by itself gets a body too.
  http.set_error_handler(
      [](const httplib::Request& request, httplib::Response& response) {
        if (response.has_header("Content-Type")) return;
        const_cast<httplib::Request&>(request).ranges.clear();
        FailAndClose(response.status, "cannot handle this HTTP request",
                     request, response);
      });
}

}  // namespace

Server::Server(const RouteRegistry& routes, const Backend& backend,
               const ServerOptions& options)
    : http_(std::make_unique<httplib::Server>()) {
  Configure(*http_, options.threads);
  const auto without_body = [&routes, &backend](const httplib::Request& request,
                                                httplib::Response& response) {
    if (HasBody(request)) {
      return FailAndClose(400, "this HTTP method takes no body", request,
                          response);
    }
    Serve(routes, backend, request, "", response);
  };
  const auto with_body = [&routes, &backend, options](
                             const httplib::Request& request,
                             httplib::Response& response,
                             const httplib::ContentReader& reader) {
    std::string body;
    if (ReadBody(request, reader, options.max_body_bytes, &body, response)) {
      Serve(routes, backend, request, body, response);
    }
  };
  const std::string any_path = R"([\s\S]*)";
  http_->Get(any_path, without_body).Options(any_path, without_body);
  http_->Post(any_path, with_body).Put(any_path, with_body);
  http_->Patch(any_path, with_body).Delete(any_path, with_body);
}

Server::~Server() {
  if (!listener_.joinable()) return;
  http_->stop();
  listener_.join();
}

absl::StatusOr<int> Server::Start(const std::string& host, int port) {
  int bound = -1;
  if (port == 0) {
    bound = http_->bind_to_any_port(host);
  } else if (http_->bind_to_port(host, port)) {
    bound = port;
  }
  if (bound < 0) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", host, ":", port));
  }
  listener_ = std::thread([this] { http_->listen_after_bind(); });
  // Until then, `stop` would do nothing.
  while (!http_->is_running()) std::this_thread::yield();
  return bound;
}

}  // namespace gateway
