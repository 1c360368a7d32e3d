// gRPC, and gRPC-Web, which has its trailers in the body and may be in base64.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/escaping.h"
#include "src/base/status.h"
#include "src/gateway/call/client_protocol.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb::internal {
namespace {

constexpr uint8_t kTrailersFlag = 0x80;
constexpr std::string_view kWebTextType = "application/grpc-web-text";

enum class Variant : uint8_t { kGrpc, kWeb, kWebText };

class GrpcProtocol final : public ClientProtocol {
 public:
  GrpcProtocol(Variant variant, MessageCodec codec)
      : variant_(variant), codec_(codec) {}

  Protocol kind() const override {
    return variant_ == Variant::kGrpc ? Protocol::kGrpc : Protocol::kGrpcWeb;
  }

  bool IsPlainGrpc() const override {
    return variant_ == Variant::kGrpc && codec_.codec == Codec::kBinary;
  }

  absl::Status ReadMessage(std::string_view payload, TakeResult take) override {
    return codec_.Read(payload, take);
  }

  // A unary call's headers wait, so that the host can send all in one write.
  void WriteHeaders(Response& out) override {
    const MethodDescriptor& method = *codec_.method->descriptor;
    if (method.client_streaming() || method.server_streaming()) {
      out.Begin(200, ContentType());
    }
  }

  absl::Status WriteMessage(std::string_view binary, Response& out) override {
    return codec_.Write(
        binary, [&](std::string_view payload) { WriteFrame(0, payload, out); });
  }

  void WriteEnd(const Outcome& outcome, absl::Span<const Header> metadata,
                Response& out) override {
    // A client that isn't gRPC's must not take these for a success.
    const bool is_misaddressed =
        outcome.http_status == 405 || outcome.http_status == 415;
    if (outcome.status.code() == absl::StatusCode::kUnimplemented &&
        !out.is_ready) {
      out.headers.AddStatic("grpc-accept-encoding", kAcceptedCodings);
    }
    out.Begin(is_misaddressed ? outcome.http_status : 200, ContentType());
    WriteGrpcStatus(outcome, out.trailers);
    for (const auto& [name, value] : metadata) out.trailers.Add(name, value);
    if (variant_ == Variant::kGrpc) return;
    std::string block;
    for (const auto& [name, value] : out.trailers.view()) {
      Append(&block, name, ": ", value, "\r\n");
    }
    out.trailers.Clear();
    WriteFrame(kTrailersFlag, block, out);
  }

 private:
  std::string_view ContentType() const {
    const bool is_json = codec_.codec == Codec::kJson;
    if (variant_ == Variant::kGrpc) {
      return is_json ? "application/grpc+json" : "application/grpc";
    }
    if (variant_ == Variant::kWeb) {
      return is_json ? "application/grpc-web+json"
                     : "application/grpc-web+proto";
    }
    return is_json ? "application/grpc-web-text+json"
                   : "application/grpc-web-text+proto";
  }

  // Each frame is padded, so that a client can decode it as soon as it comes.
  void WriteFrame(uint8_t flags, std::string_view payload,
                  Response& out) const {
    if (variant_ != Variant::kWebText) {
      AppendFrame(flags, payload, out.body.back());
      return;
    }
    std::string frame;
    AppendFrame(flags, payload, frame);
    out.body.back() += absl::Base64Escape(frame);
  }

  Variant variant_;
  MessageCodec codec_;
};

}  // namespace

std::optional<Opening> OpenGrpc(const GatewayData& gateway,
                                const RequestHead& head) {
  std::string_view rest = MediaType(head.content_type);
  if (!TakePrefix(&rest, "application/grpc")) return std::nullopt;
  const bool is_web = TakePrefix(&rest, "-web");
  const bool is_text = is_web && TakePrefix(&rest, "-text");
  if (!rest.empty() && !TakePrefix(&rest, "+")) return std::nullopt;
  const std::optional<Codec> codec = CodecOf(rest.empty() ? "proto" : rest);

  Variant variant = is_web ? Variant::kWeb : Variant::kGrpc;
  if (is_text || (is_web && StartsWithIgnoreCase(
                                FindHeader(head.headers, "accept").value_or(""),
                                kWebTextType))) {
    variant = Variant::kWebText;
  }
  Opening opening;
  opening.method = gateway.FindMethod(PathOf(head.target));
  opening.protocol = std::make_unique<GrpcProtocol>(
      variant,
      MessageCodec{&gateway, opening.method, codec.value_or(Codec::kBinary)});
  if (!codec.has_value()) {
    opening.refusal = UnsupportedContentType(head.content_type);
  } else if (head.http_method != "POST") {
    RefuseHttpMethod(head, "POST", opening);
  } else if (opening.method == nullptr) {
    opening.refusal = {NoSuchMethod(PathOf(head.target))};
  }
  opening.splitter = NewGrpcSplitter(gateway.request_cap());
  if (is_text) {
    opening.splitter = NewBase64Splitter(std::move(opening.splitter));
  }
  opening.frame_compression =
      CompressionOf(FindHeader(head.headers, "grpc-encoding"));
  return opening;
}

}  // namespace dynpb::internal
