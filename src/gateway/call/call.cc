// `Call`: the public face of an `Exchange`.

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "dynpb/gateway.h"
#include "src/gateway/call/exchange.h"

namespace dynpb {

using internal::Exchange;

Call::Call(std::unique_ptr<Exchange> exchange)
    : exchange_(std::move(exchange)) {}
Call::Call(Call&& other) noexcept = default;
Call& Call::operator=(Call&& other) noexcept = default;
Call::~Call() = default;

Protocol Call::protocol() const { return exchange_->protocol_->kind(); }

const MethodDescriptor* Call::method() const {
  const internal::ExposedMethod* method = exchange_->method_;
  return method == nullptr ? nullptr : method->descriptor;
}

std::string_view Call::grpc_path() const {
  const internal::ExposedMethod* method = exchange_->method_;
  return method == nullptr ? "" : method->grpc_path;
}

absl::Duration Call::timeout() const { return exchange_->timeout_; }

void Call::SetRequestHook(MessageHook hook) {
  exchange_->from_client_.hook = std::move(hook);
}

void Call::SetResponseHook(MessageHook hook) {
  exchange_->from_backend_.hook = std::move(hook);
}

bool Call::passes_through() const {
  const Exchange& self = *exchange_;
  return !finished() && self.protocol_->IsPlainGrpc() &&
         !self.from_client_.hook && !self.from_backend_.hook &&
         !self.method_->secrets.has_value();
}

void Call::OnRequestData(std::string_view piece) {
  Exchange& self = *exchange_;
  self.Step([&] {
    if (!piece.empty() && !self.from_client_.is_closed) self.PumpRequest(piece);
  });
}

void Call::OnRequestEnd() {
  Exchange& self = *exchange_;
  self.Step([&] {
    if (!std::exchange(self.from_client_.is_closed, true)) self.PumpRequest("");
  });
}

bool Call::wants_request_data() const {
  return exchange_->Wants(exchange_->from_client_, exchange_->request_data_);
}

bool Call::request_ready() const {
  return exchange_->phase_ == Exchange::Phase::kRunning &&
         (exchange_->from_client_.is_stream || request_ended());
}

absl::Span<const Header> Call::request_headers() const {
  return exchange_->request_headers_.view();
}

std::string_view Call::request_data() const {
  const bool is_held = !exchange_->from_client_.is_stream && !request_ended();
  return is_held ? "" : exchange_->request_data_.view();
}

void Call::ConsumeRequestData(size_t size) {
  Exchange& self = *exchange_;
  if (size == 0) return;
  self.request_data_.Consume(size);
  if (self.from_client_.is_paused) self.Step([&] { self.PumpRequest(""); });
}

bool Call::request_ended() const { return exchange_->from_client_.is_drained; }

void Call::OnResponseHeaders(int http_status,
                             absl::Span<const Header> headers) {
  exchange_->Step(
      [&] { exchange_->ReadResponseHeaders(http_status, headers); });
}

void Call::OnResponseData(std::string_view piece) {
  Exchange& self = *exchange_;
  self.Step([&] {
    if (!piece.empty() && !self.from_backend_.is_closed) {
      self.PumpResponse(piece);
    }
  });
}

void Call::OnResponseEnd(absl::Span<const Header> trailers) {
  exchange_->Step([&] { exchange_->ReadResponseTrailers(trailers); });
}

bool Call::wants_response_data() const {
  return exchange_->Wants(exchange_->from_backend_, exchange_->response_.body);
}

bool Call::response_ready() const { return exchange_->response_.is_ready; }

int Call::http_status() const { return exchange_->response_.http_status; }

absl::Span<const Header> Call::response_headers() const {
  return exchange_->response_.headers.view();
}

std::optional<size_t> Call::content_length() const {
  return exchange_->response_.content_length;
}

std::string_view Call::response_data() const {
  return response_ready() ? exchange_->response_.body.view() : "";
}

void Call::ConsumeResponseData(size_t size) {
  Exchange& self = *exchange_;
  if (size == 0) return;
  self.is_refusal_unsent_ = false;
  self.response_.body.Consume(size);
  if (self.from_backend_.is_paused) self.Step([&] { self.PumpResponse(""); });
}

bool Call::finished() const {
  return exchange_->phase_ == Exchange::Phase::kFinished;
}

absl::Span<const Header> Call::response_trailers() const {
  return exchange_->response_.trailers.view();
}

bool Call::must_abort() const { return exchange_->response_.must_abort; }

const absl::Status& Call::status() const { return exchange_->status_; }

void Call::Fail(const absl::Status& status) {
  exchange_->Abandon(
      {status.ok() ? absl::UnknownError("the call has failed") : status});
}

void Call::FailWithHttpStatus(int http_status) {
  Exchange& self = *exchange_;
  if (std::exchange(self.is_refusal_unsent_, false)) {
    self.response_.is_ready = false;
    self.response_.content_length.reset();
    self.DropData();
  }
  self.Abandon(internal::OutcomeOfHostFailure(http_status));
}

}  // namespace dynpb
