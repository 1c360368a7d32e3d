#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "dynpb/c.h"
#include "dynpb/gateway.h"
#include "src/c/error.h"
#include "src/c/handles.h"

struct dynpb_gateway {
  std::shared_ptr<const dynpb::Gateway> gateway;
};

struct dynpb_call {
  dynpb::Call call;
};

namespace {

using dynpb::Call;
using dynpb::Header;
using dynpb::c::Guarded;
using dynpb::c::New;

absl::InlinedVector<Header, 24> Views(const dynpb_header* headers,
                                      size_t count) {
  absl::InlinedVector<Header, 24> views;
  for (const dynpb_header& header : absl::MakeConstSpan(headers, count)) {
    views.push_back(
        {{header.name, header.name_size}, {header.value, header.value_size}});
  }
  return views;
}

// Never null, which a foreign language may not take for an empty string.
const char* Give(std::string_view bytes, size_t* size) {
  *size = bytes.size();
  return bytes.empty() ? "" : bytes.data();
}

bool Give(absl::Span<const Header> headers, size_t index, dynpb_header* out) {
  if (index >= headers.size()) return false;
  out->name = Give(headers[index].name, &out->name_size);
  out->value = Give(headers[index].value, &out->value_size);
  return true;
}

template <typename Step>
dynpb_error* Advance(Step step) {
  return Guarded([&] {
    step();
    return absl::OkStatus();
  });
}

dynpb_error* Consume(Call& call, void (Call::*consume)(size_t), size_t size,
                     size_t waiting) {
  return Guarded([&] {
    if (size > waiting) {
      return absl::InvalidArgumentError(
          absl::StrCat("cannot consume ", size, " bytes of ", waiting));
    }
    (call.*consume)(size);
    return absl::OkStatus();
  });
}

}  // namespace

dynpb_error* dynpb_gateway_new(const dynpb_schema* schema,
                               const char* const* services, size_t count,
                               const dynpb_options* options,
                               dynpb_gateway** out) {
  return New(out, [&] {
    return dynpb::Gateway::Create(
        *schema->pool, std::vector<std::string>(services, services + count),
        dynpb::c::OrDefaults(options).gateway);
  });
}

void dynpb_gateway_free(dynpb_gateway* gateway) { delete gateway; }

dynpb_error* dynpb_call_start(const dynpb_gateway* gateway,
                              const char* http_method, const char* target,
                              size_t target_size, const dynpb_header* headers,
                              size_t count, dynpb_call** out) {
  return New(out, [&]() -> absl::StatusOr<Call> {
    return gateway->gateway->Start(http_method, {target, target_size},
                                   Views(headers, count));
  });
}

void dynpb_call_free(dynpb_call* call) { delete call; }

dynpb_error* dynpb_call_on_request_data(dynpb_call* call, const char* data,
                                        size_t size) {
  return Advance([&] { call->call.OnRequestData({data, size}); });
}

dynpb_error* dynpb_call_on_request_end(dynpb_call* call) {
  return Advance([&] { call->call.OnRequestEnd(); });
}

dynpb_error* dynpb_call_on_response_headers(dynpb_call* call, int http_status,
                                            const dynpb_header* headers,
                                            size_t count) {
  return Advance([&] {
    call->call.OnResponseHeaders(http_status, Views(headers, count));
  });
}

dynpb_error* dynpb_call_on_response_data(dynpb_call* call, const char* data,
                                         size_t size) {
  return Advance([&] { call->call.OnResponseData({data, size}); });
}

dynpb_error* dynpb_call_on_response_end(dynpb_call* call,
                                        const dynpb_header* trailers,
                                        size_t count) {
  return Advance([&] { call->call.OnResponseEnd(Views(trailers, count)); });
}

dynpb_error* dynpb_call_fail(dynpb_call* call, int code, const char* message) {
  return Guarded([&] {
    if (code < static_cast<int>(absl::StatusCode::kCancelled) ||
        code > static_cast<int>(absl::StatusCode::kUnauthenticated)) {
      return absl::InvalidArgumentError(
          absl::StrCat(code, " is not the code of a failure"));
    }
    call->call.Fail(absl::Status(static_cast<absl::StatusCode>(code), message));
    return absl::OkStatus();
  });
}

dynpb_error* dynpb_call_fail_with_http_status(dynpb_call* call,
                                              int http_status) {
  return Advance([&] { call->call.FailWithHttpStatus(http_status); });
}

dynpb_error* dynpb_call_consume_request_data(dynpb_call* call, size_t size) {
  return Consume(call->call, &Call::ConsumeRequestData, size,
                 call->call.request_data().size());
}

dynpb_error* dynpb_call_consume_response_data(dynpb_call* call, size_t size) {
  return Consume(call->call, &Call::ConsumeResponseData, size,
                 call->call.response_data().size());
}

unsigned dynpb_call_flags(const dynpb_call* call) {
  const Call& state = call->call;
  unsigned flags = 0;
  if (state.passes_through()) flags |= DYNPB_PASSES_THROUGH;
  if (state.wants_request_data()) flags |= DYNPB_WANTS_REQUEST_DATA;
  if (state.request_ready()) flags |= DYNPB_REQUEST_READY;
  if (state.request_ended()) flags |= DYNPB_REQUEST_ENDED;
  if (state.wants_response_data()) flags |= DYNPB_WANTS_RESPONSE_DATA;
  if (state.response_ready()) flags |= DYNPB_RESPONSE_READY;
  if (state.finished()) flags |= DYNPB_FINISHED;
  if (state.must_abort()) flags |= DYNPB_MUST_ABORT;
  return flags;
}

int64_t dynpb_call_timeout_ms(const dynpb_call* call) {
  const absl::Duration timeout = call->call.timeout();
  if (timeout == absl::InfiniteDuration()) return -1;
  return absl::ToInt64Milliseconds(absl::Ceil(timeout, absl::Milliseconds(1)));
}

int dynpb_call_http_status(const dynpb_call* call) {
  return call->call.http_status();
}

int64_t dynpb_call_content_length(const dynpb_call* call) {
  const std::optional<size_t> length = call->call.content_length();
  return length ? static_cast<int64_t>(*length) : -1;
}

int dynpb_call_status_code(const dynpb_call* call) {
  return static_cast<int>(call->call.status().code());
}

const char* dynpb_call_grpc_path(const dynpb_call* call, size_t* size) {
  return Give(call->call.grpc_path(), size);
}

const char* dynpb_call_request_data(const dynpb_call* call, size_t* size) {
  return Give(call->call.request_data(), size);
}

const char* dynpb_call_response_data(const dynpb_call* call, size_t* size) {
  return Give(call->call.response_data(), size);
}

const char* dynpb_call_status_message(const dynpb_call* call, size_t* size) {
  const auto message = call->call.status().message();
  return Give({message.data(), message.size()}, size);
}

bool dynpb_call_request_header(const dynpb_call* call, size_t index,
                               dynpb_header* out) {
  return Give(call->call.request_headers(), index, out);
}

bool dynpb_call_response_header(const dynpb_call* call, size_t index,
                                dynpb_header* out) {
  return Give(call->call.response_headers(), index, out);
}

bool dynpb_call_response_trailer(const dynpb_call* call, size_t index,
                                 dynpb_header* out) {
  return Give(call->call.response_trailers(), index, out);
}
