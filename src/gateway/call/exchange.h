// The state machine behind a `Call`: all that is the same in every protocol.

#ifndef DYNPB_SRC_GATEWAY_CALL_EXCHANGE_H_
#define DYNPB_SRC_GATEWAY_CALL_EXCHANGE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "dynpb/gateway.h"
#include "src/gateway/call/byte_queue.h"
#include "src/gateway/call/client_protocol.h"
#include "src/gateway/call/gateway_data.h"
#include "src/gateway/call/header_list.h"
#include "src/gateway/call/outcome.h"
#include "src/gateway/call/response.h"

namespace dynpb::internal {

class Exchange {
 public:
  Exchange(std::shared_ptr<const GatewayData> gateway, const RequestHead& head);

 private:
  // `Call` is this class's public face.
  friend class dynpb::Call;

  enum class Phase : uint8_t {
    kRunning,
    kInterrupted,  // By an exception.
    kFinished,
  };

  // One direction's way from pieces to messages.
  struct Input {
    std::unique_ptr<Splitter> splitter;  // Null while no message may come.
    Compression compression = Compression::kIdentity;
    MessageHook hook;
    bool is_stream = false;   // Whether any number of messages may come.
    ByteQueue backlog;        // Pieces that wait for room in the output.
    bool is_paused = false;   // Whether a message or the end may wait too.
    bool is_closed = false;   // Whether the last piece has come.
    bool is_drained = false;  // Whether the last message has been converted.
    uint64_t count = 0;
  };

  // Every change from outside runs in this, and only while the call does.
  void Step(absl::FunctionRef<void()> step);
  // Runs `step`, and drops the call's data if that throws.
  void Guarded(absl::FunctionRef<void()> step);
  void DropData();
  void Abandon(const Outcome& outcome);
  void Finish(Outcome outcome, absl::Span<const Header> metadata = {});

  Outcome ReadRequestHeaders(absl::Span<const Header> headers);
  void PumpRequest(std::string_view piece);
  Outcome ConvertRequest(std::string_view payload);

  void ReadResponseHeaders(int http_status, absl::Span<const Header> headers);
  void ReadResponseTrailers(absl::Span<const Header> trailers);
  void PumpResponse(std::string_view piece);
  Outcome ConvertResponse(std::string_view binary);

  bool Wants(const Input& input, const ByteQueue& output) const;
  // Hands `convert` each message for which `output` has room. `blame` says what
  // an error in the frames means for the call.
  Outcome Pump(Input& input, std::string_view piece, const ByteQueue& output,
               SizeCap cap, Outcome (*blame)(const absl::Status&),
               absl::FunctionRef<Outcome(std::string_view)> convert);

  std::shared_ptr<const GatewayData> gateway_;
  std::unique_ptr<ClientProtocol> protocol_;
  const ExposedMethod* method_ = nullptr;
  absl::Duration timeout_ = absl::InfiniteDuration();
  Phase phase_ = Phase::kRunning;
  absl::Status status_;
  bool is_refusal_unsent_ = false;  // Whether the response may yet be replaced.

  Input from_client_;
  HeaderList request_headers_;
  ByteQueue request_data_;

  Input from_backend_;
  std::optional<Outcome> backend_outcome_;
  HeaderList backend_trailers_;
  Response response_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_EXCHANGE_H_
