#include "src/gateway/call/client_protocol.h"

#include <cstddef>
#include <utility>

#include "src/base/status.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/framing/gzip.h"
#include "src/gateway/routes/http_syntax.h"

namespace dynpb::internal {
namespace {

Opening Choose(const GatewayData& gateway, const RequestHead& head) {
  if (std::optional<Opening> grpc = OpenGrpc(gateway, head)) {
    return *std::move(grpc);
  }
  const bool names_method = gateway.FindMethod(PathOf(head.target)) != nullptr;
  if (names_method && ClaimsConnect(head)) return OpenConnect(gateway, head);
  absl::StatusOr<RouteMatch> match =
      gateway.routes->Match(head.http_method, head.target);
  if (!match.ok() && (names_method || ClaimsConnect(head))) {
    return OpenConnect(gateway, head);
  }
  return OpenRest(gateway, head, std::move(match));
}

// Were one to win, a filter that reads the other would be misled.
absl::Status CheckGivenOnce(absl::Span<const Header> headers,
                            std::string_view name) {
  size_t count = 0;
  for (const Header& header : headers) {
    if (EqualsIgnoreCase(header.name, name)) ++count;
  }
  if (count <= 1) return absl::OkStatus();
  return Invalid(name, " is given more than once");
}

}  // namespace

Opening Open(const GatewayData& gateway, const RequestHead& head) {
  Opening opening = Choose(gateway, head);
  absl::Status& status = opening.refusal.status;
  status.Update(CheckGivenOnce(head.headers, "content-type"));
  status.Update(CheckGivenOnce(head.headers, "content-encoding"));
  if (!status.ok()) return opening;
  const std::optional<std::string_view> coding =
      FindHeader(head.headers, "content-encoding");
  const Compression compression = CompressionOf(coding);
  if (compression == Compression::kDeflated) {
    opening.splitter = NewInflatingSplitter(std::move(opening.splitter));
  } else if (compression == Compression::kUnsupported) {
    const bool is_rest = opening.protocol->kind() == Protocol::kRest;
    opening.refusal = {UnsupportedCompression(coding.value_or("")),
                       is_rest ? 415 : 0};
  }
  return opening;
}

Compression CompressionOf(std::optional<std::string_view> coding) {
  const std::string_view name = coding.value_or("");
  if (name.empty() || EqualsIgnoreCase(name, "identity")) {
    return Compression::kIdentity;
  }
  const bool is_known = EqualsIgnoreCase(name, "gzip") ||
                        EqualsIgnoreCase(name, "x-gzip") ||
                        EqualsIgnoreCase(name, "deflate");
  return is_known && kCanInflate ? Compression::kDeflated
                                 : Compression::kUnsupported;
}

absl::Status UnsupportedCompression(std::string_view coding) {
  return absl::UnimplementedError(
      Cat("the compression ", coding.empty() ? "" : Quoted(coding) + " ",
          "is not supported, only ", kAcceptedCodings));
}

absl::StatusOr<std::string> Decompress(std::string_view payload,
                                       Compression compression, SizeCap cap) {
  if (compression == Compression::kIdentity) {
    return absl::InternalError(
        "a message is marked as compressed, but no header says how");
  }
  if (compression == Compression::kUnsupported) {
    return UnsupportedCompression("");
  }
  if (payload.empty()) return std::string();
  return Inflate(payload, cap.bytes, cap.name);
}

absl::Status NoSuchMethod(std::string_view path) {
  return absl::UnimplementedError(Cat("no method at ", Quoted(path)));
}

Outcome UnsupportedContentType(std::string_view content_type) {
  return {
      absl::UnimplementedError(Cat(
          "this method does not take the content type ", Quoted(content_type))),
      415};
}

void RefuseHttpMethod(const RequestHead& head, std::string allow,
                      Opening& opening) {
  opening.refusal = {
      absl::UnimplementedError(Cat(Quoted(PathOf(head.target)), " takes ",
                                   allow, ", not ", Quoted(head.http_method))),
      405};
  opening.allow = std::move(allow);
}

std::optional<Codec> CodecOf(std::string_view name) {
  if (EqualsIgnoreCase(name, "proto")) return Codec::kBinary;
  if (EqualsIgnoreCase(name, "json")) return Codec::kJson;
  return std::nullopt;
}

absl::Status MessageCodec::Read(std::string_view payload,
                                TakeResult take) const {
  if (codec == Codec::kJson) {
    return JsonToBinary(method->descriptor->input_type(), payload,
                        gateway->options.parse, take);
  }
  take(payload);
  return absl::OkStatus();
}

absl::Status MessageCodec::Write(std::string_view binary,
                                 TakeResult take) const {
  if (codec == Codec::kJson) {
    return BinaryToJson(method->descriptor->output_type(), binary,
                        gateway->options.print, take);
  }
  take(binary);
  return absl::OkStatus();
}

}  // namespace dynpb::internal
