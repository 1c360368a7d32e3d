#include "http_server.h"

#include <httplib.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "dynpb/http_status.h"
#include "relay.h"

namespace gateway {
namespace {

// The connection that this thread serves.
struct Connection {
  int socket = -1;
  // After a request that was not read to its end, the rest would pass for the
  // next request.
  bool must_close = false;
};
thread_local Connection connection;

bool Polls(int socket, int16_t event, int milliseconds) {
  pollfd entry = {socket, event, 0};
  return poll(&entry, 1, milliseconds) > 0;
}

// One request's bytes. cpp-httplib percent-decodes the values of headers, which
// would change a cookie or a signature. So each "%" there is given as "%25".
class VerbatimHeaders : public httplib::Stream {
 public:
  explicit VerbatimHeaders(httplib::Stream& inner) : inner_(inner) {}

  ssize_t read(char* data, size_t size) override {
    if (size == 0 || line_ == "\r\n") return inner_.read(data, size);
    if (!escape_.empty()) {
      *data = escape_.front();
      escape_.remove_prefix(1);
      return 1;
    }
    if (const ssize_t count = inner_.read(data, 1); count != 1) return count;
    if (is_past_first_line_ && *data == '%') escape_ = "25";
    if (line_.size() < 2) line_ += *data;
    if (*data == '\n' && line_ != "\r\n") {
      is_past_first_line_ = true;
      line_.clear();
    }
    return 1;
  }

  ssize_t write(const char* data, size_t size) override {
    return inner_.write(data, size);
  }
  bool is_readable() const override { return inner_.is_readable(); }
  bool is_writable() const override { return inner_.is_writable(); }
  socket_t socket() const override { return inner_.socket(); }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    inner_.get_remote_ip_and_port(ip, port);
  }
  void get_local_ip_and_port(std::string& ip, int& port) const override {
    inner_.get_local_ip_and_port(ip, port);
  }

 private:
  httplib::Stream& inner_;
  bool is_past_first_line_ = false;
  std::string line_;         // Its start. A blank one ends the headers.
  std::string_view escape_;  // What is yet to be given of one.
};

// cpp-httplib shows a handler no socket, and lets it close none. So this has
// its own loop over a connection's requests.
class ConnectionServer : public httplib::Server {
  bool process_and_close_socket(socket_t socket) override {
    connection = {socket};
    for (size_t left = keep_alive_max_count_;
         left > 0 && !connection.must_close && AwaitRequest(socket); --left) {
      const auto serve = [&](httplib::Stream& stream) {
        VerbatimHeaders request(stream);
        return process_request(request, left == 1, connection.must_close,
                               nullptr);
      };
      if (!httplib::detail::process_client_socket(
              socket, read_timeout_sec_, 0, write_timeout_sec_, 0, serve)) {
        break;
      }
    }
    shutdown(socket, SHUT_RDWR);
    return close(socket) == 0;
  }

  bool AwaitRequest(int socket) const {
    for (time_t tenths = 10 * keep_alive_timeout_sec_;
         tenths > 0 && svr_sock_ != INVALID_SOCKET; --tenths) {
      if (Polls(socket, POLLIN, 100)) return true;
    }
    return false;
  }
};

// For a request that is not HTTP as this server speaks it.
void RefuseAndClose(int http_status, const char* why,
                    httplib::Response& response) {
  connection.must_close = true;
  const absl::Status status(http_status < 500
                                ? absl::StatusCode::kInvalidArgument
                                : absl::StatusCode::kInternal,
                            why);
  response.status = http_status;
  response.set_header("Connection", "close");
  response.set_content(dynpb::HttpErrorBody(status), "application/json");
}

// Starts a call, and hides from cpp-httplib what is the call's to deal with.
std::shared_ptr<Relay> StartRelay(const Registry& registry,
                                  const Backend& backend,
                                  const httplib::Request& request) {
  httplib::Headers& given = const_cast<httplib::Request&>(request).headers;
  for (const char* added :
       {"LOCAL_ADDR", "LOCAL_PORT", "REMOTE_ADDR", "REMOTE_PORT"}) {
    given.erase(added);
  }
  std::vector<dynpb::Header> headers;
  for (const auto& [name, value] : given) headers.push_back({name, value});
  auto relay = std::make_shared<Relay>(
      registry.Current()->Start(request.method, request.target, headers),
      backend,
      [socket = connection.socket] { return Polls(socket, POLLRDHUP, 0); });
  given.erase("Content-Encoding");
  return relay;
}

// Returns false unless it has read the whole body. `reader` is null for an HTTP
// method whose body cpp-httplib doesn't read.
bool SendRequest(const httplib::Request& request,
                 const httplib::ContentReader* reader, Relay& relay) {
  // After a failure the rest is still read, or the client might never see the
  // answer.
  const auto receive = [&relay](const char* data, size_t size) {
    relay.SendPiece({data, size});
    return true;
  };
  if ((request.has_header("Transfer-Encoding") ||
       request.get_header_value<uint64_t>("Content-Length") > 0) &&
      (reader == nullptr || request.is_multipart_form_data() ||
       !(*reader)(receive))) {
    return false;
  }
  relay.SendEnd();
  return true;
}

// Returning false breaks the connection without the last chunk. That is all
// that HTTP has to take back a 200, and a REST stream's client may heed only
// it.
bool SendChunk(Relay& relay, httplib::DataSink& sink) {
  dynpb::Call& call = relay.call();
  while (call.response_data().empty() && !call.finished()) relay.Receive();
  if (const std::string_view chunk = call.response_data(); !chunk.empty()) {
    if (!sink.write(chunk.data(), chunk.size())) return false;
    call.ConsumeResponseData(chunk.size());
    return true;
  }
  const bool is_rest = call.protocol() == dynpb::Protocol::kRest;
  if (call.must_abort() || (is_rest && !call.status().ok())) return false;
  sink.done();
  return true;
}

void SendResponse(const std::shared_ptr<Relay>& relay,
                  httplib::Response& response) {
  dynpb::Call& call = relay->call();
  while (!call.response_ready()) relay->Receive();
  response.status = call.http_status();
  std::string type;
  for (const auto& [name, value] : call.response_headers()) {
    if (name == "content-type") {
      type = value;
    } else {
      response.set_header(std::string(name), std::string(value));
    }
  }
  if (call.content_length().has_value()) {
    const std::string_view body = call.response_data();
    return response.set_content(body.data(), body.size(), type);
  }
  response.set_chunked_content_provider(
      type, [relay](size_t /*offset*/, httplib::DataSink& sink) {
        return SendChunk(*relay, sink);
      });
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
        RefuseAndClose(response.status, "cannot handle this HTTP request",
                       response);
      });
}

}  // namespace

HttpServer::HttpServer(const Registry& registry, const Backend& backend,
                       size_t threads)
    : http_(std::make_unique<ConnectionServer>()) {
  Configure(*http_, threads);
  const auto serve = [&registry, &backend](
                         const httplib::Request& request,
                         httplib::Response& response,
                         const httplib::ContentReader* reader) {
    const std::shared_ptr<Relay> relay = StartRelay(registry, backend, request);
    if (SendRequest(request, reader, *relay))
      return SendResponse(relay, response);
    RefuseAndClose(400,
                   reader == nullptr
                       ? "this HTTP method takes no body"
                       : "the body is multipart, malformed or cut short",
                   response);
  };
  const auto without_body = [serve](const httplib::Request& request,
                                    httplib::Response& response) {
    serve(request, response, nullptr);
  };
  const auto with_body = [serve](const httplib::Request& request,
                                 httplib::Response& response,
                                 const httplib::ContentReader& reader) {
    serve(request, response, &reader);
  };
  const std::string any_path = R"([\s\S]*)";
  http_->Get(any_path, without_body).Options(any_path, without_body);
  http_->Post(any_path, with_body).Put(any_path, with_body);
  http_->Patch(any_path, with_body).Delete(any_path, with_body);
}

HttpServer::~HttpServer() {
  if (!listener_.joinable()) return;
  http_->stop();
  listener_.join();
}

absl::StatusOr<int> HttpServer::Start(const std::string& host, int port) {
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
