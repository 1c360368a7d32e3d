// Blocking gRPC streams of serialized messages. Only backend.cc sees gRPC.

#ifndef DYNPB_EXAMPLES_GATEWAY_BACKEND_H_
#define DYNPB_EXAMPLES_GATEWAY_BACKEND_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace gateway {

using Backend = std::shared_ptr<grpc::Channel>;

// Connects without TLS, on the first call and again whenever it must. Call it
// before any thread is started.
Backend Connect(const std::string& address, int max_response_bytes);

// Names and values as HTTP/2 carries them, which gRPC's library has decoded.
using HeaderLines = std::vector<std::pair<std::string, std::string>>;

// One call. Destroying it before `Finish` cancels it.
class Stream {
 public:
  // Each wait asks `is_abandoned` now and then, and cancels the call if so.
  Stream(const Backend& backend, std::string_view grpc_path,
         absl::Duration timeout, absl::Span<const dynpb::Header> headers = {},
         std::function<bool()> is_abandoned = nullptr);
  ~Stream();

  // These return false once the call has ended, and `Finish` says why.
  bool Write(std::string_view message, bool is_last = false);
  bool Read(std::string* message);
  void CloseWrites();

  // Waits for the back end's headers.
  HeaderLines ReadHeaders();

  // Closes the writes, and waits for the end. Ask once.
  absl::Status Finish();
  HeaderLines FinishAsTrailers();

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace gateway

#endif  // DYNPB_EXAMPLES_GATEWAY_BACKEND_H_
