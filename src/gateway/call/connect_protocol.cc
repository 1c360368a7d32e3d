// Connect: unary calls by POST and GET, and streams.

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "dynpb/http_status.h"
#include "src/base/status.h"
#include "src/gateway/call/client_protocol.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/gateway/routes/http_syntax.h"
#include "src/gateway/routes/percent_decoding.h"
#include "src/gateway/routes/query_string.h"
#include "src/json/scan/escape.h"

namespace dynpb::internal {
namespace {

using json::JsonString;

constexpr uint8_t kEndOfStreamFlag = 2;
constexpr std::string_view kStreamTypePrefix = "application/connect+";

constexpr std::array<std::string_view, 17> kCodeNames = {"ok",
                                                         "canceled",
                                                         "unknown",
                                                         "invalid_argument",
                                                         "deadline_exceeded",
                                                         "not_found",
                                                         "already_exists",
                                                         "permission_denied",
                                                         "resource_exhausted",
                                                         "failed_precondition",
                                                         "aborted",
                                                         "out_of_range",
                                                         "unimplemented",
                                                         "internal",
                                                         "unavailable",
                                                         "data_loss",
                                                         "unauthenticated"};

std::string ErrorJson(const Outcome& outcome) {
  const auto code = static_cast<size_t>(outcome.status.code());
  std::string text = Cat(R"({"code":")", kCodeNames[code], "\"");
  if (const std::string_view message = ToStd(outcome.status.message());
      !message.empty()) {
    Append(&text, R"(,"message":)", JsonString(message));
  }
  std::string details;
  for (const auto& [url, value] : ReadDetails(outcome.details)) {
    Append(&details, details.empty() ? "" : ",", R"({"type":)",
           JsonString(url.substr(url.rfind('/') + 1)), R"(,"value":")",
           UnpaddedBase64(value), "\"}");
  }
  if (!details.empty()) Append(&text, R"(,"details":[)", details, "]");
  return text + "}";
}

std::string EndOfStreamJson(const Outcome& outcome,
                            absl::Span<const Header> metadata) {
  std::map<std::string_view, std::string> lists;
  for (const auto& [name, value] : metadata) {
    std::string& list = lists[name];
    Append(&list, list.empty() ? "" : ",", JsonString(value));
  }
  std::string members;
  for (const auto& [name, list] : lists) {
    Append(&members, members.empty() ? "" : ",", JsonString(name), ":[", list,
           "]");
  }
  std::string text;
  if (!outcome.status.ok()) Append(&text, R"("error":)", ErrorJson(outcome));
  if (!members.empty()) {
    Append(&text, text.empty() ? "" : ",", R"("metadata":{)", members, "}");
  }
  return Cat("{", text, "}");
}

class ConnectUnary final : public ClientProtocol {
 public:
  // A GET has its message in the query.
  ConnectUnary(MessageCodec codec, std::optional<std::string> message)
      : codec_(codec), message_(std::move(message)) {}

  Protocol kind() const override { return Protocol::kConnect; }

  absl::Status ReadMessage(std::string_view payload, TakeResult take) override {
    if (!message_.has_value()) return codec_.Read(payload, take);
    if (!payload.empty()) return Invalid("a GET takes no body");
    return codec_.Read(*message_, take);
  }

  absl::Status WriteMessage(std::string_view binary, Response& out) override {
    return codec_.Write(
        binary, [&](std::string_view payload) { out.body.back() += payload; });
  }

  void WriteEnd(const Outcome& outcome, absl::Span<const Header> metadata,
                Response& out) override {
    for (const auto& [name, value] : metadata) {
      out.headers.Add(Cat("trailer-", name), value);
    }
    if (outcome.status.ok()) {
      out.Begin(200,
                codec_.codec == Codec::kJson ? kJsonType : "application/proto");
      return;
    }
    out.body.Clear();
    out.body.back() = ErrorJson(outcome);
    // Otherwise the specification wants the status to match the code.
    const int exact = outcome.http_status;
    const bool is_misaddressed = exact == 404 || exact == 405 || exact == 415;
    out.Begin(is_misaddressed ? exact : HttpStatusCode(outcome.status.code()),
              kJsonType);
  }

 private:
  MessageCodec codec_;
  std::optional<std::string> message_;
};

class ConnectStream final : public ClientProtocol {
 public:
  explicit ConnectStream(MessageCodec codec) : codec_(codec) {}

  Protocol kind() const override { return Protocol::kConnect; }

  absl::Status ReadMessage(std::string_view payload, TakeResult take) override {
    return codec_.Read(payload, take);
  }

  void WriteHeaders(Response& out) override {
    out.Begin(200, codec_.codec == Codec::kJson ? "application/connect+json"
                                                : "application/connect+proto");
  }

  absl::Status WriteMessage(std::string_view binary, Response& out) override {
    return codec_.Write(binary, [&](std::string_view payload) {
      AppendFrame(0, payload, out.body.back());
    });
  }

  void WriteEnd(const Outcome& outcome, absl::Span<const Header> metadata,
                Response& out) override {
    WriteHeaders(out);
    AppendFrame(kEndOfStreamFlag, EndOfStreamJson(outcome, metadata),
                out.body.back());
  }

 private:
  MessageCodec codec_;
};

// The decoded parameters of a GET. Others are allowed, and mean nothing.
struct GetQuery {
  std::optional<std::string>* Find(std::string_view name) {
    if (name == "message") return &message;
    if (name == "encoding") return &encoding;
    if (name == "base64") return &base64;
    if (name == "compression") return &compression;
    return name == "connect" ? &version : nullptr;
  }

  std::optional<std::string> message, encoding, base64, compression, version;
};

absl::StatusOr<GetQuery> ReadGetQuery(std::string_view text) {
  GetQuery query;
  for (QueryParameter parameter; TakeParameter(&text, &parameter);) {
    std::optional<std::string>* value =
        query.Find(PercentDecode(parameter.name, UrlPart::kQuery).value_or(""));
    if (value == nullptr) continue;
    if (value->has_value()) {
      return Invalid("query parameter ", Quoted(parameter.name),
                     ": given more than once");
    }
    DYNPB_ASSIGN_OR_RETURN(*value,
                           PercentDecode(parameter.value, UrlPart::kQuery));
  }
  if (query.version.value_or("v1") != "v1") {
    return Invalid(R"(the query parameter "connect" must be "v1")");
  }
  return query;
}

absl::StatusOr<std::string> ReadGetMessage(GetQuery query, SizeCap cap) {
  if (!query.message.has_value()) {
    return Invalid(R"(the query parameter "message" is missing)");
  }
  if (query.base64 == "1") query.message = DecodeBase64(*query.message);
  if (!query.message.has_value()) {
    return Invalid(R"(the query parameter "message" is not base64)");
  }
  const std::string coding = query.compression.value_or("");
  const Compression compression = CompressionOf(coding);
  if (compression == Compression::kUnsupported) {
    return UnsupportedCompression(coding);
  }
  if (query.message->size() > cap.bytes) return cap.Exceeded();
  if (compression == Compression::kIdentity) return *std::move(query.message);
  return Decompress(*query.message, compression, cap);
}

// Each of these refuses the call, or gives it its protocol.

Outcome OpenGet(const GatewayData& gateway, const RequestHead& head,
                Opening& opening) {
  absl::StatusOr<GetQuery> query = ReadGetQuery(QueryOf(head.target));
  if (!query.ok()) return {query.status()};
  const std::string encoding = query->encoding.value_or("");
  const std::optional<Codec> codec = CodecOf(encoding);
  if (!codec.has_value()) {
    return {Invalid(R"(the query parameter "encoding" must be "json" or )",
                    R"("proto", not )", Quoted(encoding)),
            415};
  }
  absl::StatusOr<std::string> message =
      ReadGetMessage(*std::move(query), gateway.request_cap());
  if (!message.ok()) return {message.status()};
  opening.protocol = std::make_unique<ConnectUnary>(
      MessageCodec{&gateway, opening.method, *codec}, *std::move(message));
  opening.splitter = NewWholeBodySplitter(gateway.request_cap());
  return {};
}

Outcome OpenPost(const GatewayData& gateway, const RequestHead& head,
                 bool is_stream, Opening& opening) {
  std::string_view type = MediaType(head.content_type);
  const bool has_prefix =
      TakePrefix(&type, is_stream ? kStreamTypePrefix : "application/");
  const std::optional<Codec> name = CodecOf(type);
  if (!has_prefix || !name.has_value()) {
    return UnsupportedContentType(head.content_type);
  }
  const MessageCodec codec = {&gateway, opening.method, *name};
  if (is_stream) {
    opening.protocol = std::make_unique<ConnectStream>(codec);
    opening.splitter = NewGrpcSplitter(gateway.request_cap());
    const std::optional<std::string_view> coding =
        FindHeader(head.headers, "connect-content-encoding");
    opening.frame_compression = CompressionOf(coding);
    if (opening.frame_compression == Compression::kUnsupported) {
      return {UnsupportedCompression(coding.value_or(""))};
    }
  } else {
    opening.protocol = std::make_unique<ConnectUnary>(codec, std::nullopt);
    opening.splitter = NewWholeBodySplitter(gateway.request_cap());
  }
  if (FindHeader(head.headers, "connect-protocol-version").value_or("1") !=
      "1") {
    return {Invalid("connect-protocol-version must be 1")};
  }
  return {};
}

}  // namespace

bool ClaimsConnect(const RequestHead& head) {
  if (head.http_method == "GET") {
    std::string_view query = QueryOf(head.target);
    for (QueryParameter parameter; TakeParameter(&query, &parameter);) {
      if (parameter.name == "connect" && parameter.value == "v1") return true;
    }
  }
  return StartsWithIgnoreCase(head.content_type, kStreamTypePrefix) ||
         IsMediaType(head.content_type, "application/proto") ||
         FindHeader(head.headers, "connect-protocol-version").has_value();
}

Opening OpenConnect(const GatewayData& gateway, const RequestHead& head) {
  Opening opening;
  opening.method = gateway.FindMethod(PathOf(head.target));
  if (opening.method == nullptr) {
    opening.refusal = {NoSuchMethod(PathOf(head.target)), 404};
  } else {
    const MethodDescriptor& method = *opening.method->descriptor;
    const bool streams = method.client_streaming() || method.server_streaming();
    const bool takes_get = !streams && opening.method->has_no_side_effects;
    if (head.http_method == "POST") {
      opening.refusal = OpenPost(gateway, head, streams, opening);
    } else if (head.http_method == "GET" && takes_get) {
      opening.refusal = OpenGet(gateway, head, opening);
    } else {
      RefuseHttpMethod(head, takes_get ? "GET, POST" : "POST", opening);
    }
  }
  // A request that is neither kind is refused with an HTTP status.
  if (opening.protocol == nullptr) {
    opening.protocol = std::make_unique<ConnectUnary>(
        MessageCodec{&gateway, opening.method, Codec::kJson}, std::nullopt);
  }
  return opening;
}

}  // namespace dynpb::internal
