// Blocking gRPC calls on serialized messages. Only backend.cc sees gRPC.

#ifndef DYNPB_EXAMPLES_GATEWAY_BACKEND_H_
#define DYNPB_EXAMPLES_GATEWAY_BACKEND_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace gateway {

struct Backend {
  std::shared_ptr<grpc::Channel> channel;
  absl::Duration timeout;  // Of each call, from its start to its last response.
};

// Connects without TLS, on the first call and again whenever it must. Call it
// before any thread is started.
Backend Connect(const std::string& address, absl::Duration timeout,
                int max_response_bytes);

struct CallResult {
  absl::Status status;
  std::string details;  // A serialized `google.rpc.Status`, or empty.
};

// One request and its responses. Destroying an unfinished call cancels it.
class Call {
 public:
  // `authorization` is printable ASCII. It is sent unless it is empty.
  Call(const Backend& backend, std::string_view grpc_path,
       const std::string& request, const std::string& authorization = "");
  ~Call();

  // Waits for the next response. Returns false if none will come.
  bool Read(std::string* response);

  // How the call ended. Ask once, after `Read` has returned false.
  CallResult Finish();

  // `Read` and `Finish`, for a call that must have just one response.
  CallResult ReadUnary(std::string* response);

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace gateway

#endif  // DYNPB_EXAMPLES_GATEWAY_BACKEND_H_
