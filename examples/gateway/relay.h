// Moves the bytes between one `dynpb::Call` and the back end.

#ifndef DYNPB_EXAMPLES_GATEWAY_RELAY_H_
#define DYNPB_EXAMPLES_GATEWAY_RELAY_H_

#include <functional>
#include <optional>
#include <string_view>
#include <utility>

#include "backend.h"
#include "dynpb/gateway.h"

namespace gateway {

// It blocks, and so sends the whole request before it reads any response.
// Destroying it cancels the back end's call.
class Relay {
 public:
  Relay(dynpb::Call call, Backend backend, std::function<bool()> is_abandoned)
      : call_(std::move(call)),
        backend_(std::move(backend)),
        is_abandoned_(std::move(is_abandoned)) {}

  dynpb::Call& call() { return call_; }

  void SendPiece(std::string_view piece);
  void SendEnd();

  // Waits for the back end's headers, its next message or its end, and gives
  // that to the call, which is not finished.
  void Receive();

 private:
  void Flush();

  dynpb::Call call_;
  Backend backend_;
  std::function<bool()> is_abandoned_;
  std::optional<Stream> stream_;
  bool has_headers_ = false;
};

}  // namespace gateway

#endif  // DYNPB_EXAMPLES_GATEWAY_RELAY_H_
