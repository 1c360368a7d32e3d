// The HTTP side of the gateway. Only http_server.cc sees cpp-httplib.

#ifndef DYNPB_EXAMPLES_GATEWAY_HTTP_SERVER_H_
#define DYNPB_EXAMPLES_GATEWAY_HTTP_SERVER_H_

#include <cstddef>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "backend.h"
#include "dynpb/gateway.h"
#include "dynpb/schema_registry.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace gateway {

using Registry = dynpb::SchemaRegistry<dynpb::Gateway>;

class HttpServer {
 public:
  // `registry` has a gateway by the time of `Start`. It and `backend` must
  // outlive the server. Each thread serves one connection at a time.
  HttpServer(const Registry& registry, const Backend& backend, size_t threads);
  // Stops listening, and waits for the requests in progress.
  ~HttpServer();

  // Serves on other threads, and returns the port. With 0 it picks a free one.
  absl::StatusOr<int> Start(const std::string& host, int port);

 private:
  std::unique_ptr<httplib::Server> http_;
  std::thread listener_;
};

}  // namespace gateway

#endif  // DYNPB_EXAMPLES_GATEWAY_HTTP_SERVER_H_
