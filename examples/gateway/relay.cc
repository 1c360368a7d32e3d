#include "relay.h"

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/framing.h"

namespace gateway {
namespace {

// gRPC's library takes and gives messages where HTTP/2 has frames. Their sizes
// are for it and for the call to check.
dynpb::FrameOptions AnySize() {
  dynpb::FrameOptions options;
  options.limits.max_frame_bytes = SIZE_MAX;
  return options;
}

std::vector<dynpb::Header> Views(const HeaderLines& lines) {
  std::vector<dynpb::Header> headers;
  headers.reserve(lines.size());
  for (const auto& [name, value] : lines) headers.push_back({name, value});
  return headers;
}

}  // namespace

void Relay::SendPiece(std::string_view piece) {
  call_.OnRequestData(piece);
  Flush();
}

void Relay::SendEnd() {
  call_.OnRequestEnd();
  Flush();
}

void Relay::Flush() {
  if (call_.request_ready() && !stream_.has_value()) {
    stream_.emplace(backend_, call_.grpc_path(), call_.timeout(),
                    call_.request_headers(), is_abandoned_);
  }
  while (call_.request_ready() && !call_.request_data().empty()) {
    const std::string_view frames = call_.request_data();
    dynpb::FrameReader reader(dynpb::Framing::kGrpc, AnySize());
    reader.Feed(frames);
    for (dynpb::Frame frame; reader.Next(&frame);) {
      // If the back end has ended the call, `Receive` will learn why.
      stream_->Write(frame.payload, !call_.method()->client_streaming());
    }
    call_.ConsumeRequestData(frames.size());
  }
  if (call_.finished()) {
    stream_.reset();
  } else if (call_.request_ended()) {
    stream_->CloseWrites();
  }
}

void Relay::Receive() {
  std::string message;
  if (!std::exchange(has_headers_, true)) {
    call_.OnResponseHeaders(200, Views(stream_->ReadHeaders()));
  } else if (stream_->Read(&message)) {
    std::string frame;
    const absl::Status status =
        dynpb::FrameWriter(dynpb::Framing::kGrpc, AnySize())
            .Write({message}, &frame);
    status.ok() ? call_.OnResponseData(frame) : call_.Fail(status);
  } else {
    call_.OnResponseEnd(Views(stream_->FinishAsTrailers()));
  }
}

}  // namespace gateway
