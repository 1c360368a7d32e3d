// Asks a gRPC server for its schema, through server reflection. Link with
// `dynpb::gateway`.
//
//   dynpb::ReflectionClient client({"shop.Orders"});
//   for (bool again = true; again;) {
//     Stream stream = Open(client.grpc_path());
//     for (std::string bytes; client.NextRequest(&bytes) &&
//                             stream.Write(bytes) && stream.Read(&bytes);) {
//       client.OnResponse(bytes);
//     }
//     again = client.OnEnd(stream.Finish());
//   }
//   dynpb::ReflectedSchema schema = client.schema().value();
//   auto gateway = dynpb::Gateway::Create(*schema.pool, schema.services);
//
// The client does no I/O: the host opens one stream, and carries serialized
// messages both ways. One thread at a time may use it. After an exception, make
// a new one.

#ifndef DYNPB_REFLECTION_CLIENT_H_
#define DYNPB_REFLECTION_CLIENT_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/load_schema.h"

namespace dynpb {

struct ReflectedSchema {
  std::shared_ptr<const DescriptorPool> pool;
  // The services that were asked for, by whether the server describes them.
  std::vector<std::string> services;
  std::vector<std::string> skipped_services;
};

class ReflectionClient {
 public:
  // Fetches the files of `services`, their imports, and those that extend the
  // services' types. With no names, it takes all services that the server lists
  // but reflection itself.
  //
  // The files are loaded with `options`, always with `repair_descriptors`.
  // Together they may have `options.limits.max_schema_file_bytes`.
  explicit ReflectionClient(const std::vector<std::string>& services = {},
                            const LoadOptions& options = {});
  ReflectionClient(const ReflectionClient&) = delete;
  ReflectionClient& operator=(const ReflectionClient&) = delete;
  ~ReflectionClient();

  // The method to call: of version v1 at first, then of v1alpha.
  std::string_view grpc_path() const;

  // Replaces `request` with the next message to send. Returns false if there is
  // none: the last awaits its response, or else the stream is to be closed.
  [[nodiscard]] bool NextRequest(std::string* request);
  void OnResponse(std::string_view response);

  // Is told how the stream ended. Returns true if the server lacks this version
  // of the protocol, and a stream is to be opened for the other.
  [[nodiscard]] bool OnEnd(const absl::Status& status);

  // The result, once `OnEnd` has returned false.
  absl::StatusOr<ReflectedSchema> schema() const;

 private:
  class State;

  std::unique_ptr<State> state_;
};

}  // namespace dynpb

#endif  // DYNPB_REFLECTION_CLIENT_H_
