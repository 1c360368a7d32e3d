// The HTTP side of the gateway. Only server.cc sees cpp-httplib.

#ifndef DYNPB_EXAMPLES_GATEWAY_SERVER_H_
#define DYNPB_EXAMPLES_GATEWAY_SERVER_H_

#include <cstddef>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "backend.h"
#include "dynpb/http_routes.h"
#include "dynpb/schema_registry.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace gateway {

using RouteRegistry = dynpb::SchemaRegistry<dynpb::RouteTable>;

struct ServerOptions {
  size_t max_body_bytes;
  size_t threads;  // Each serves one connection at a time.
};

class Server {
 public:
  // `routes` has a table by the time of `Start`. It and `backend` must outlive
  // the server.
  Server(const RouteRegistry& routes, const Backend& backend,
         const ServerOptions& options);
  // Stops listening, and waits for the requests in progress.
  ~Server();

  // Serves on other threads, and returns the port. With 0 it picks a free one.
  absl::StatusOr<int> Start(const std::string& host, int port);

 private:
  std::unique_ptr<httplib::Server> http_;
  std::thread listener_;
};

}  // namespace gateway

#endif  // DYNPB_EXAMPLES_GATEWAY_SERVER_H_
