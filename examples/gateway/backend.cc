#include "backend.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include <cstdlib>
#include <vector>

#include "absl/time/clock.h"

namespace gateway {

Backend Connect(const std::string& address, absl::Duration timeout,
                int max_response_bytes) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(max_response_bytes);
  // By default a backend that comes back may go unnoticed for two minutes. With
  // no call in progress, only the backup poll moves a connection attempt along.
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there is no other thread yet.
  setenv("GRPC_CLIENT_CHANNEL_BACKUP_POLL_INTERVAL_MS", "200", /*replace=*/0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return {grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                    arguments),
          timeout};
}

// The generic stub is asynchronous. With a queue for each call and one
// operation at a time, the next event is always that operation's.
struct Call::State {
  bool Wait() {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  }

  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  bool is_finished = false;
  bool is_corrupt = false;
};

Call::Call(const Backend& backend, std::string_view grpc_path,
           const std::string& request, const std::string& authorization)
    : state_(std::make_unique<State>()) {
  State& call = *state_;
  call.context.set_deadline(absl::ToChronoTime(absl::Now() + backend.timeout));
  if (!authorization.empty()) {
    call.context.AddMetadata("authorization", authorization);
  }
  call.stream =
      grpc::GenericStub(backend.channel)
          .PrepareCall(&call.context, std::string(grpc_path), &call.queue);
  // If either step fails, so does `Read`, and `Finish` says why.
  call.stream->StartCall(&call);
  if (!call.Wait()) return;
  const grpc::Slice slice(request);
  call.stream->WriteLast(grpc::ByteBuffer(&slice, 1), {}, &call);
  call.Wait();
}

Call::~Call() {
  if (!state_->is_finished) {
    state_->context.TryCancel();
    Finish();
  }
  state_->queue.Shutdown();
  state_->Wait();
}

bool Call::Read(std::string* response) {
  grpc::ByteBuffer buffer;
  state_->stream->Read(&buffer, state_.get());
  if (!state_->Wait()) return false;
  std::vector<grpc::Slice> slices;
  if (!buffer.Dump(&slices).ok()) {
    state_->is_corrupt = true;
    state_->context.TryCancel();
    return false;
  }
  response->clear();
  for (const grpc::Slice& slice : slices) {
    response->append(slice.begin(), slice.end());
  }
  return true;
}

CallResult Call::Finish() {
  grpc::Status status;
  state_->stream->Finish(&status, state_.get());
  state_->Wait();
  state_->is_finished = true;
  if (state_->is_corrupt) {
    return {absl::InternalError("the backend's response is corrupt"), ""};
  }
  return {absl::Status(static_cast<absl::StatusCode>(status.error_code()),
                       status.error_message()),
          status.error_details()};
}

CallResult Call::ReadUnary(std::string* response) {
  const bool has_response = Read(response);
  if (std::string second; has_response && Read(&second)) {
    return {absl::InternalError("the backend sent several responses"), ""};
  }
  CallResult result = Finish();
  if (result.status.ok() && !has_response) {
    result.status = absl::InternalError("the backend sent no response");
  }
  return result;
}

}  // namespace gateway
