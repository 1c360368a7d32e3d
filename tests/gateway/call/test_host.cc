#include "tests/gateway/call/test_host.h"

#include <cstddef>

#include "dynpb/framing.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/http_syntax.h"
#include "tests/support/literals.h"

namespace dynpb::test {
namespace {

const Schema& TestSchema() {
  static const Schema& schema = *new Schema(R"(
    syntax = "proto3";
    package t;
    import "google/api/annotations.proto";
    import "google/api/httpbody.proto";
    import "google/protobuf/field_mask.proto";
    import "google/protobuf/timestamp.proto";
    enum Color { RED = 0; BLUE = 1; }
    message M {
      string s = 1;
      int32 page_size = 2;
      M m = 3;
      Color color = 4;
      string secret = 5 [debug_redact = true];
      google.api.HttpBody file = 6;
      google.protobuf.FieldMask mask = 7;
      google.protobuf.Timestamp time = 8;
    }
    service S {
      rpc Get(M) returns (M) {
        option idempotency_level = NO_SIDE_EFFECTS;
        option (google.api.http) = {
          get: "/v1/{s}"
          additional_bindings { post: "/v1" body: "*" }
          additional_bindings { patch: "/v1/{s}" body: "m" }
        };
      }
      rpc List(M) returns (stream M) {
        option (google.api.http) = {
          get: "/list"
          additional_bindings { get: "/download" response_body: "file" }
        };
      }
      rpc Collect(stream M) returns (M) {
        option (google.api.http) = {
          post: "/collect" body: "*"
          additional_bindings { post: "/upload/{s}" body: "file" }
        };
      }
      rpc Chat(stream M) returns (stream M);
      rpc Plain(M) returns (M);
    }
    service Hidden { rpc Get(M) returns (M); })");
  return schema;
}

void AppendLittleEndian(size_t value, int size, std::string& out) {
  for (int i = 0; i < size; ++i) out += static_cast<char>(value >> 8 * i);
}

uint32_t Crc32(std::string_view data) {
  uint32_t crc = ~0U;
  for (const char c : data) {
    crc ^= static_cast<uint8_t>(c);
    for (int i = 0; i < 8; ++i) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
  }
  return ~crc;
}

template <typename Take>
void InPieces(std::string_view bytes, size_t size, Take take) {
  for (size_t i = 0; i < bytes.size(); i += size) {
    take(std::string(bytes.substr(i, size)));
  }
}

Served Run(Call& call, std::string_view body, const Reply& reply,
           size_t piece_size) {
  Served served;
  std::string sent;
  const auto drain = [&] {
    while (!call.request_data().empty()) {
      sent += call.request_data();
      call.ConsumeRequestData(call.request_data().size());
    }
    while (!call.response_data().empty()) {
      served.body += call.response_data();
      call.ConsumeResponseData(call.response_data().size());
    }
  };
  InPieces(body, piece_size, [&](const std::string& piece) {
    call.OnRequestData(piece);
    drain();
  });
  call.OnRequestEnd();
  drain();
  served.reached_backend = call.request_ready() && call.request_ended();
  served.sent_headers = Lines(call.request_headers());
  call.OnResponseHeaders(reply.http_status, Headers(reply.headers));
  InPieces(reply.body, piece_size, [&](const std::string& piece) {
    call.OnResponseData(piece);
    drain();
  });
  call.OnResponseEnd(Headers(reply.trailers));
  drain();
  EXPECT_TRUE(call.finished() && call.response_ready());
  EXPECT_EQ(call.content_length().value_or(served.body.size()),
            served.body.size());

  FrameReader reader(Framing::kGrpc);
  reader.Feed(sent);
  for (Frame frame; reader.Next(&frame);) {
    DynamicMessage message(TestSchema()["t.M"]);
    served.sent.push_back(message.ParseFromString(frame.payload).ok()
                              ? ToText(message)
                              : std::string(frame.payload));
  }
  served.http_status = call.http_status();
  served.headers = Lines(call.response_headers());
  served.trailers = Lines(call.response_trailers());
  served.is_aborted = call.must_abort();
  served.status = call.status();
  return served;
}

}  // namespace

std::shared_ptr<const Gateway> NewGateway(const GatewayOptions& options) {
  return ValueOf(Gateway::Create(TestSchema().pool(), {"t.S"}, options));
}

std::string Framed(std::string_view payload, uint8_t flags) {
  std::string frame;
  internal::AppendFrame(flags, payload, frame);
  return frame;
}

std::string Binary(std::string_view text) {
  return ToBytes(FromText(TestSchema()["t.M"], text));
}

std::string Frames(const std::vector<std::string_view>& texts) {
  std::string frames;
  for (const std::string_view text : texts) frames += Framed(Binary(text));
  return frames;
}

std::string Gzip(std::string_view data) {
  std::string out("\x1F\x8B\x08\0\0\0\0\0\0\x03\x01", 11);
  AppendLittleEndian(data.size(), 2, out);
  AppendLittleEndian(~data.size(), 2, out);
  out += data;
  AppendLittleEndian(Crc32(data), 4, out);
  AppendLittleEndian(data.size(), 4, out);
  return out;
}

std::vector<Header> Headers(std::string_view lines) {
  std::vector<Header> headers;
  while (!lines.empty()) {
    std::string_view line = internal::TakeItem(&lines, '\n');
    const std::string_view name = internal::TakeItem(&line, ':');
    headers.push_back({name, internal::Trimmed(line)});
  }
  return headers;
}

std::string Lines(absl::Span<const Header> headers) {
  std::string lines;
  for (const auto& [name, value] : headers) {
    internal::Append(&lines, lines.empty() ? "" : "\n", name, ": ", value);
  }
  return lines;
}

Call Start(const Gateway& gateway, const Request& request) {
  std::string_view target = request.line;
  const std::string_view method = internal::TakeItem(&target, ' ');
  return gateway.Start(method, target, Headers(request.headers));
}

Served Serve(const Request& request, const Reply& reply,
             const GatewayOptions& options) {
  const std::shared_ptr<const Gateway> gateway = NewGateway(options);
  Call whole = Start(*gateway, request);
  Served served = Finish(whole, request.body, reply);
  Call cut = Start(*gateway, request);
  const Served other = Run(cut, request.body, reply, 1);
  EXPECT_EQ(other.sent, served.sent);
  EXPECT_EQ(other.headers, served.headers);
  EXPECT_EQ(other.body, served.body);
  return served;
}

Served Finish(Call& call, std::string_view body, const Reply& reply) {
  return Run(call, body, reply, size_t{1} << 30);
}

}  // namespace dynpb::test
