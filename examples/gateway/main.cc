// A gateway to a gRPC backend, small enough to copy. See docs/gateways.md.

#include <pthread.h>

#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/strings/escaping.h"
#include "absl/time/time.h"
#include "backend.h"
#include "dynpb/gateway.h"
#include "dynpb/load_schema.h"
#include "dynpb/reflection_client.h"
#include "http_server.h"

ABSL_FLAG(std::string, backend, "127.0.0.1:50051", "The gRPC server");
ABSL_FLAG(std::vector<std::string>, schema, {},
          ".proto files or descriptor sets. Without any, the backend's server "
          "reflection is asked");
ABSL_FLAG(std::vector<std::string>, import_path, {},
          "Folders to search for schemas and their imports");
ABSL_FLAG(std::vector<std::string>, services, {},
          "Full names of the services to expose. Without any, all are");
ABSL_FLAG(std::string, host, "127.0.0.1", "The address to listen on");
ABSL_FLAG(uint16_t, port, 8080, "The port to listen on, or 0 for a free one");
ABSL_FLAG(absl::Duration, timeout, absl::Seconds(30),
          "The longest that a call may take, or a whole stream");
ABSL_FLAG(uint32_t, max_body_bytes, 4 << 20,
          "The cap on a request's body, or on each message of a client stream");
ABSL_FLAG(int32_t, max_response_bytes, 64 << 20,
          "The cap on each message from the backend");
ABSL_FLAG(uint16_t, threads, 64, "How many connections are served at once");

namespace gateway {
namespace {

using Gateway = absl::StatusOr<std::shared_ptr<const dynpb::Gateway>>;

Gateway Expose(const dynpb::DescriptorPool& pool,
               const std::vector<std::string>& services) {
  // A file that is being rewritten may be empty for a moment.
  if (services.empty())
    return absl::NotFoundError("the schema has no services");
  dynpb::GatewayOptions options;
  options.max_timeout = absl::GetFlag(FLAGS_timeout);
  options.max_body_bytes = absl::GetFlag(FLAGS_max_body_bytes);
  options.max_response_bytes =
      static_cast<size_t>(absl::GetFlag(FLAGS_max_response_bytes));
  return dynpb::Gateway::Create(pool, services, options);
}

Gateway LoadFromFiles() {
  dynpb::LoadOptions options;
  options.import_paths = absl::GetFlag(FLAGS_import_path);
  const auto pool = dynpb::LoadSchema(absl::GetFlag(FLAGS_schema), options);
  if (!pool.ok()) return pool.status();
  std::vector<std::string> services = absl::GetFlag(FLAGS_services);
  if (!services.empty()) return Expose(**pool, services);
  for (const dynpb::FileDescriptor* file : (*pool)->files()) {
    for (const dynpb::ServiceDescriptor& service : file->services()) {
      services.emplace_back(service.full_name());
    }
  }
  return Expose(**pool, services);
}

Gateway LoadFromBackend(const Backend& backend) {
  dynpb::ReflectionClient client(absl::GetFlag(FLAGS_services));
  for (bool again = true; again;) {
    Stream stream(backend, client.grpc_path(), absl::GetFlag(FLAGS_timeout));
    for (std::string bytes; client.NextRequest(&bytes) && stream.Write(bytes) &&
                            stream.Read(&bytes);) {
      client.OnResponse(bytes);
    }
    again = client.OnEnd(stream.Finish());
  }
  const absl::StatusOr<dynpb::ReflectedSchema> schema = client.schema();
  if (!schema.ok()) return schema.status();
  for (const std::string& name : schema->skipped_services) {
    std::cerr << "warning: the backend does not describe "
              << absl::CEscape(name) << "\n";
  }
  return Expose(*schema->pool, schema->services);
}

bool Reload(const Backend& backend, Registry& registry) {
  const absl::Status status = registry.Reload([&] {
    return absl::GetFlag(FLAGS_schema).empty() ? LoadFromBackend(backend)
                                               : LoadFromFiles();
  });
  if (!status.ok()) {
    std::cerr << "cannot load the schema: " << status.message() << "\n";
    return false;
  }
  const std::shared_ptr<const dynpb::Gateway> current = registry.Current();
  for (const auto& [winner, loser] : current->routes().conflicts()) {
    std::cerr << "warning: " << winner.grpc_path() << " gets the requests for "
              << loser.grpc_path() << "\n";
  }
  std::cerr << "loaded " << current->routes().routes().size() << " routes\n";
  return true;
}

int Run() {
  // Blocked before any thread starts, so that only `sigwait` gets them.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGHUP, SIGINT, SIGTERM})
    sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  const Backend backend = Connect(absl::GetFlag(FLAGS_backend),
                                  absl::GetFlag(FLAGS_max_response_bytes));
  Registry registry;
  if (!Reload(backend, registry)) return EXIT_FAILURE;

  HttpServer server(registry, backend, absl::GetFlag(FLAGS_threads));
  const std::string host = absl::GetFlag(FLAGS_host);
  const absl::StatusOr<int> port =
      server.Start(host, absl::GetFlag(FLAGS_port));
  if (!port.ok()) {
    std::cerr << port.status().message() << "\n";
    return EXIT_FAILURE;
  }
  std::cerr << "listening on http://" << host << ":" << *port << "\n";

  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    Reload(backend, registry);  // After a failure, the old routes keep serving.
  }
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace gateway

int main(int argc, char** argv) {
  absl::SetProgramUsageMessage(
      "serves a gRPC backend as REST, Connect and gRPC-Web. "
      "SIGHUP reloads the schema.");
  if (absl::ParseCommandLine(argc, argv).size() > 1 ||
      absl::GetFlag(FLAGS_threads) == 0) {
    std::cerr << "bad usage: see --helpfull\n";
    return 2;
  }
  return gateway::Run();
}
