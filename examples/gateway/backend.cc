#include "backend.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include <cstdlib>
#include <map>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/time/clock.h"

namespace gateway {
namespace {

void AddMetadata(const std::string& name, const std::string& value,
                 grpc::ClientContext& context) {
  // gRPC's library writes these itself.
  if (name == "content-type" || name == "te" || name == "grpc-timeout") return;
  std::string bytes;
  const bool is_binary =
      absl::EndsWith(name, "-bin") && absl::Base64Unescape(value, &bytes);
  context.AddMetadata(name, is_binary ? bytes : value);
}

HeaderLines ToLines(
    const std::multimap<grpc::string_ref, grpc::string_ref>& metadata) {
  HeaderLines lines;
  for (const auto& [key, text] : metadata) {
    std::string name(key.begin(), key.end());
    std::string value(text.begin(), text.end());
    if (absl::EndsWith(name, "-bin")) value = absl::Base64Escape(value);
    lines.emplace_back(std::move(name), std::move(value));
  }
  return lines;
}

}  // namespace

Backend Connect(const std::string& address, int max_response_bytes) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(max_response_bytes);
  // By default a backend that comes back may go unnoticed for two minutes. With
  // no call in progress, only the backup poll moves a connection attempt along.
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there is no other thread yet.
  setenv("GRPC_CLIENT_CHANNEL_BACKUP_POLL_INTERVAL_MS", "200", /*replace=*/0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                   arguments);
}

// The generic stub is asynchronous. With a queue for each call and one
// operation at a time, the next event is always that operation's.
struct Stream::State {
  bool Wait() {
    constexpr absl::Duration kPatience = absl::Milliseconds(100);
    void* tag = nullptr;
    bool ok = false;
    while (queue.AsyncNext(&tag, &ok,
                           absl::ToChronoTime(absl::Now() + kPatience)) ==
           grpc::CompletionQueue::TIMEOUT) {
      if (is_abandoned && is_abandoned()) context.TryCancel();
    }
    return ok;
  }

  std::function<bool()> is_abandoned;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  bool can_write = false;
  bool is_finished = false;
  bool is_corrupt = false;
};

Stream::Stream(const Backend& backend, std::string_view grpc_path,
               absl::Duration timeout, absl::Span<const dynpb::Header> headers,
               std::function<bool()> is_abandoned)
    : state_(std::make_unique<State>()) {
  State& call = *state_;
  call.is_abandoned = std::move(is_abandoned);
  call.context.set_deadline(absl::ToChronoTime(absl::Now() + timeout));
  for (const auto& [name, value] : headers) {
    AddMetadata(std::string(name), std::string(value), call.context);
  }
  call.stream = grpc::GenericStub(backend).PrepareCall(
      &call.context, std::string(grpc_path), &call.queue);
  call.stream->StartCall(&call);
  call.can_write = call.Wait();
}

Stream::~Stream() {
  if (!state_->is_finished) {
    state_->context.TryCancel();
    state_->can_write = false;
    Finish().IgnoreError();
  }
  state_->queue.Shutdown();
  state_->Wait();
}

bool Stream::Write(std::string_view message, bool is_last) {
  if (!state_->can_write) return false;
  const grpc::Slice slice(message.data(), message.size());
  grpc::WriteOptions options;
  if (is_last) options.set_last_message();
  state_->stream->Write(grpc::ByteBuffer(&slice, 1), options, state_.get());
  const bool is_sent = state_->Wait();
  state_->can_write = is_sent && !is_last;
  return is_sent;
}

void Stream::CloseWrites() {
  if (!std::exchange(state_->can_write, false)) return;
  state_->stream->WritesDone(state_.get());
  state_->Wait();
}

HeaderLines Stream::ReadHeaders() {
  state_->stream->ReadInitialMetadata(state_.get());
  state_->Wait();
  HeaderLines lines = ToLines(state_->context.GetServerInitialMetadata());
  lines.emplace_back("content-type", "application/grpc");
  return lines;
}

bool Stream::Read(std::string* message) {
  grpc::ByteBuffer buffer;
  state_->stream->Read(&buffer, state_.get());
  if (!state_->Wait()) return false;
  std::vector<grpc::Slice> slices;
  if (!buffer.Dump(&slices).ok()) {
    state_->is_corrupt = true;
    state_->context.TryCancel();
    return false;
  }
  message->clear();
  for (const grpc::Slice& slice : slices) {
    message->append(slice.begin(), slice.end());
  }
  return true;
}

absl::Status Stream::Finish() {
  CloseWrites();
  grpc::Status status;
  state_->stream->Finish(&status, state_.get());
  state_->Wait();
  state_->is_finished = true;
  if (state_->is_corrupt) {
    return absl::InternalError("the backend's response is corrupt");
  }
  return {static_cast<absl::StatusCode>(status.error_code()),
          status.error_message()};
}

HeaderLines Stream::FinishAsTrailers() {
  const absl::Status status = Finish();
  HeaderLines lines = ToLines(state_->context.GetServerTrailingMetadata());
  lines.emplace_back("grpc-status", std::to_string(status.raw_code()));
  lines.emplace_back("grpc-message",
                     absl::StrReplaceAll(status.message(), {{"%", "%25"}}));
  return lines;
}

}  // namespace gateway
