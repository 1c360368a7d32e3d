#include "src/gateway/call/exchange.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "dynpb/dynamic_message.h"
#include "src/base/status.h"
#include "src/gateway/call/message_filters.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/call/timeout.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb::internal {
namespace {

// A stream's conversion pauses while this much of its output waits.
constexpr size_t kMostWaitingBytes = size_t{64} << 10;

constexpr std::string_view kGrpcType = "application/grpc";

// Only the cap on a message's size exhausts anything here.
Outcome BadRequestFrames(const absl::Status& status) {
  return {At("request body", status),
          absl::IsResourceExhausted(status) ? 413 : 0};
}

// Past a limit too, no retry will do.
Outcome BadRequestMessage(const absl::Status& status) {
  return {status, status.ok() ? 0 : 400};
}

// The client is not to blame, whatever the code was.
Outcome BadResponseMessage(const absl::Status& status) {
  if (status.ok()) return {};
  return {absl::InternalError(
      Cat("bad response from the back end: ", status.message()))};
}

Outcome BadResponseFrames(const absl::Status& status) {
  if (!absl::IsResourceExhausted(status)) return BadResponseMessage(status);
  return {At("response", status)};
}

bool IsGrpc(std::string_view content_type) {
  std::string_view rest = MediaType(content_type);
  return TakePrefix(&rest, kGrpcType) &&
         (rest.empty() || EqualsIgnoreCase(rest, "+proto"));
}

}  // namespace

Exchange::Exchange(std::shared_ptr<const GatewayData> gateway,
                   const RequestHead& head)
    : gateway_(std::move(gateway)) {
  Opening opening = Open(*gateway_, head);
  protocol_ = std::move(opening.protocol);
  method_ = opening.method;
  response_.cors = FindCorsGrant(gateway_->options.cors_origins, head.headers);
  if (response_.cors.is_configured &&
      IsPreflight(head.http_method, head.headers)) {
    if (response_.cors.origin.empty()) {
      Finish({absl::PermissionDeniedError("this origin may not make calls")});
      return;
    }
    response_.BeginPreflight(head.headers);
    response_.content_length = 0;
    phase_ = Phase::kFinished;
    return;
  }
  if (!opening.allow.empty()) response_.headers.Add("allow", opening.allow);
  if (opening.refusal.status.ok()) {
    opening.refusal = ReadRequestHeaders(head.headers);
  }
  if (!opening.refusal.status.ok()) {
    Finish(std::move(opening.refusal));
    is_refusal_unsent_ = true;
    return;
  }
  from_client_.splitter = std::move(opening.splitter);
  from_client_.compression = opening.frame_compression;
  from_client_.is_stream = method_->descriptor->client_streaming();
  from_backend_.is_stream = method_->descriptor->server_streaming();
}

void Exchange::Step(absl::FunctionRef<void()> step) {
  if (phase_ == Phase::kRunning) {
    Guarded(step);
  } else if (phase_ == Phase::kInterrupted) {
    Abandon({absl::InternalError("an exception has interrupted the call")});
  }
}

void Exchange::Guarded(absl::FunctionRef<void()> step) {
  absl::Cleanup drop = [this] { DropData(); };
  step();
  std::move(drop).Cancel();
}

void Exchange::DropData() {
  phase_ = Phase::kInterrupted;
  for (Input* input : {&from_client_, &from_backend_}) {
    input->splitter = nullptr;
    input->backlog.Clear();
  }
  from_client_.is_drained = false;
  request_data_.Clear();
  response_.body.Clear();
  response_.trailers.Clear();
  if (!response_.is_ready) response_.headers.Clear();
  // The host may have sent a part of a message, which nothing can follow.
  response_.must_abort = response_.is_ready;
}

void Exchange::Abandon(const Outcome& outcome) {
  if (phase_ != Phase::kFinished) Guarded([&] { Finish(outcome); });
}

void Exchange::Finish(Outcome outcome, absl::Span<const Header> metadata) {
  if (!gateway_->options.scrub_option.empty() && !outcome.details.empty()) {
    outcome.details = ScrubDetails(outcome, *gateway_);
  }
  const bool was_ready = response_.is_ready;
  if (!response_.must_abort) protocol_->WriteEnd(outcome, metadata, response_);
  if (!was_ready && response_.trailers.view().empty()) {
    response_.content_length = response_.body.size();
  }
  status_ = std::move(outcome.status);
  phase_ = Phase::kFinished;
}

Outcome Exchange::ReadRequestHeaders(absl::Span<const Header> headers) {
  const absl::StatusOr<absl::Duration> asked = ReadTimeout(headers);
  if (!asked.ok()) return {asked.status()};
  timeout_ = std::min(*asked, gateway_->options.max_timeout);
  if (timeout_ <= absl::ZeroDuration()) {
    return {absl::DeadlineExceededError("the call's timeout is zero")};
  }
  if (timeout_ != absl::InfiniteDuration()) {
    request_headers_.Add("grpc-timeout", GrpcTimeout(timeout_));
  }
  request_headers_.AddStatic("content-type", kGrpcType);
  request_headers_.AddStatic("te", "trailers");
  return {CopyRequestMetadata(headers, request_headers_)};
}

void Exchange::PumpRequest(std::string_view piece) {
  Outcome failure = Pump(
      from_client_, piece, request_data_, gateway_->request_cap(),
      BadRequestFrames,
      [this](std::string_view payload) { return ConvertRequest(payload); });
  if (failure.status.ok() && from_client_.is_drained &&
      !from_client_.is_stream && from_client_.count == 0) {
    failure = {absl::UnimplementedError("the request has no message")};
  }
  if (!failure.status.ok()) {
    from_client_.is_drained = false;
    Finish(std::move(failure));
  } else if (from_client_.is_drained) {
    from_client_.splitter = nullptr;  // The response may go on for long.
  }
}

Outcome Exchange::ConvertRequest(std::string_view payload) {
  if (!from_client_.is_stream && from_client_.count > 1) {
    return {absl::UnimplementedError("this method takes just one message")};
  }
  const auto send = [this](std::string_view binary) {
    AppendFrame(0, binary, request_data_.back());
  };
  std::string binary;
  const auto keep = [&binary](std::string_view read) { binary = read; };
  const MessageHook& hook = from_client_.hook;
  absl::Status status = hook ? protocol_->ReadMessage(payload, keep)
                             : protocol_->ReadMessage(payload, send);
  if (status.ok() && hook) {
    const JsonParseOptions& json = gateway_->options.parse;
    const HookResult result =
        RunHook(hook, method_->descriptor->input_type(), json.limits,
                json.allow_partial, binary, send);
    if (result.is_from_hook) return {result.status};
    status = result.status;
  }
  if (!status.ok() && from_client_.is_stream) {
    status = At(Cat("message ", from_client_.count), status);
  }
  return BadRequestMessage(status);
}

void Exchange::ReadResponseHeaders(int http_status,
                                   absl::Span<const Header> headers) {
  const bool is_interim = http_status >= 100 && http_status < 200;
  if (is_interim || from_backend_.splitter != nullptr) return;
  from_backend_.splitter = NewGrpcSplitter(gateway_->response_cap());
  from_backend_.compression =
      CompressionOf(FindHeader(headers, "grpc-encoding"));
  const bool keeps_cors = !response_.cors.is_configured;
  // With a status, these are the trailers of a response without a body.
  backend_outcome_ = ReadGrpcStatus(headers);
  if (backend_outcome_.has_value() && !backend_outcome_->status.ok()) {
    ReadResponseTrailers(headers);
    return;
  }
  const std::string_view type =
      FindHeader(headers, "content-type").value_or("");
  if (!backend_outcome_.has_value() && (http_status != 200 || !IsGrpc(type))) {
    Finish({StatusOfHttpResponse(http_status, type)});
    return;
  }
  CopyResponseMetadata(
      headers, keeps_cors,
      backend_outcome_.has_value() ? backend_trailers_ : response_.headers);
  protocol_->WriteHeaders(response_);
}

void Exchange::ReadResponseTrailers(absl::Span<const Header> trailers) {
  if (from_backend_.is_closed) return;
  if (std::optional<Outcome> outcome = ReadGrpcStatus(trailers)) {
    backend_outcome_ = std::move(outcome);
  } else if (!backend_outcome_.has_value()) {
    backend_outcome_ = Outcome{
        absl::UnknownError("the back end's response has no grpc-status")};
  }
  CopyResponseMetadata(trailers, !response_.cors.is_configured,
                       backend_trailers_);
  if (from_backend_.splitter == nullptr) {
    from_backend_.splitter = NewGrpcSplitter(gateway_->response_cap());
  }
  from_backend_.is_closed = true;
  PumpResponse("");
}

void Exchange::PumpResponse(std::string_view piece) {
  if (from_backend_.splitter == nullptr) {
    Finish({absl::InternalError("the back end's data precedes its headers")});
    return;
  }
  Outcome outcome =
      Pump(from_backend_, piece, response_.body, gateway_->response_cap(),
           BadResponseFrames,
           [this](std::string_view binary) { return ConvertResponse(binary); });
  if (!from_backend_.is_drained) {
    if (!outcome.status.ok()) Finish(std::move(outcome));
    return;
  }
  // A back end that fails may break off in a message, and knows best why.
  if (backend_outcome_.has_value() && !backend_outcome_->status.ok()) {
    outcome = *std::move(backend_outcome_);
  } else if (outcome.status.ok() && !from_backend_.is_stream &&
             from_backend_.count == 0) {
    outcome = {absl::UnimplementedError("the back end sent no response")};
  }
  Finish(std::move(outcome), backend_trailers_.view());
}

Outcome Exchange::ConvertResponse(std::string_view binary) {
  if (!from_backend_.is_stream && from_backend_.count > 1) {
    return {absl::UnimplementedError("the back end sent several responses")};
  }
  const JsonPrintOptions& json = gateway_->options.print;
  std::string changed;
  if (method_->secrets.has_value()) {
    SelectionOptions options;
    options.limits = json.limits;
    // All that is printed is searched.
    options.find_any_type = json.find_any_type;
    const absl::Status status =
        method_->secrets->Drop(binary, &changed, options);
    if (!status.ok()) return BadResponseMessage(status);
    binary = changed;
  }
  if (from_backend_.hook) {
    const HookResult result =
        RunHook(from_backend_.hook, method_->descriptor->output_type(),
                json.limits, json.allow_partial, binary,
                [&changed](std::string_view written) { changed = written; });
    if (result.is_from_hook) return {result.status};
    if (!result.status.ok()) return BadResponseMessage(result.status);
    binary = changed;
  }
  return BadResponseMessage(protocol_->WriteMessage(binary, response_));
}

bool Exchange::Wants(const Input& input, const ByteQueue& output) const {
  return phase_ == Phase::kRunning && !input.is_closed &&
         (!input.is_stream || output.size() < kMostWaitingBytes);
}

Outcome Exchange::Pump(Input& input, std::string_view piece,
                       const ByteQueue& output, SizeCap cap,
                       Outcome (*blame)(const absl::Status&),
                       absl::FunctionRef<Outcome(std::string_view)> convert) {
  const bool has_backlog = !input.backlog.empty();
  if (has_backlog) {
    input.backlog.back() += piece;
    piece = input.backlog.view();
  }
  while (true) {
    input.is_paused = input.is_stream && output.size() >= kMostWaitingBytes;
    if (input.is_paused) break;
    Frame frame;
    // The end is told on its own, so that a fault before it is met first.
    const bool is_at_end = input.is_closed && piece.empty();
    const absl::StatusOr<bool> found =
        input.splitter->Next(&piece, is_at_end, &frame);
    if (!found.ok() || !*found) {
      input.is_drained = is_at_end;
      if (!found.ok()) return blame(found.status());
      if (is_at_end || !input.is_closed) break;
      continue;
    }
    ++input.count;
    const auto convert_compressed = [&] {
      const absl::StatusOr<std::string> inflated =
          Decompress(frame.payload, input.compression, cap);
      return inflated.ok() ? convert(*inflated) : blame(inflated.status());
    };
    Outcome outcome =
        frame.compressed ? convert_compressed() : convert(frame.payload);
    if (!outcome.status.ok()) return outcome;
  }
  if (has_backlog) {
    input.backlog.Consume(input.backlog.size() - piece.size());
  } else if (!piece.empty()) {
    input.backlog.back() += piece;
  }
  return {};
}

}  // namespace dynpb::internal
