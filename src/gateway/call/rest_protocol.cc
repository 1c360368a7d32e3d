// REST: JSON or an `HttpBody` each way, by the method's HTTP rule.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "dynpb/dynamic_message.h"
#include "dynpb/http_status.h"
#include "src/base/status.h"
#include "src/gateway/call/client_protocol.h"
#include "src/gateway/call/json_splitter.h"
#include "src/gateway/routes/http_syntax.h"
#include "src/gateway/routes/percent_decoding.h"
#include "src/gateway/routes/query_string.h"
#include "src/gateway/routes/route_access.h"

namespace dynpb::internal {
namespace {

// The data in each message of an upload.
constexpr size_t kUploadPieceBytes = size_t{64} << 10;

// The text around the messages of a server stream.
struct StreamFormat {
  std::string_view content_type;
  std::string_view open, separator, close;  // Of the whole stream.
  std::string_view before_message, before_error, after;
};

constexpr StreamFormat kJsonLines = {
    "application/x-ndjson", "", "", "", "", "", "\n"};
constexpr StreamFormat kJsonArray = {kJsonType, "[", ",", "]", "", "", ""};
constexpr StreamFormat kEvents = {
    "text/event-stream", "", "", "", "data: ", "event: error\ndata: ", "\n\n"};
// Its first message gives the real content type.
constexpr StreamFormat kDownload = {
    "application/octet-stream", "", "", "", "", "", ""};

bool AcceptsEvents(absl::Span<const Header> headers) {
  for (auto [name, list] : headers) {
    if (!EqualsIgnoreCase(name, "accept")) continue;
    while (!list.empty()) {
      if (IsMediaType(TakeItem(&list), kEvents.content_type)) return true;
    }
  }
  return false;
}

// Google's clients send "$alt=json;enum-encoding=int".
bool AsksForEnumNumbers(std::string_view query) {
  const auto decode = [](std::string_view text) {
    return PercentDecode(text, UrlPart::kQuery).value_or("");
  };
  for (QueryParameter parameter; TakeParameter(&query, &parameter);) {
    if (decode(parameter.name) != "$alt") continue;
    const std::string value = decode(parameter.value);
    for (std::string_view list = value; !list.empty();) {
      if (TakeItem(&list, ';') == "enum-encoding=int") return true;
    }
  }
  return false;
}

// Null for a single message.
const StreamFormat* ChooseFormat(const Route& route, const RequestHead& head,
                                 const GatewayOptions& options) {
  if (!route.method().server_streaming()) return nullptr;
  if (route.has_raw_response()) return &kDownload;
  if (AcceptsEvents(head.headers)) return &kEvents;
  return options.stream_as_array ? &kJsonArray : &kJsonLines;
}

// A message of an upload after the first, which has nothing but its data.
absl::Status EncodeUploadPiece(const HttpBinding& binding,
                               std::string_view data, TakeResult take) {
  DynamicMessage request(binding.method->input_type());
  MessageRef body = &request;
  for (const FieldDescriptor* field : binding.request_body->field) {
    DYNPB_ASSIGN_OR_RETURN(body, body.Mutable(field));
  }
  DYNPB_RETURN_IF_ERROR(body.Set("data", data));
  SerializeOptions partial;
  partial.allow_partial = true;
  std::string binary;
  DYNPB_RETURN_IF_ERROR(request.SerializeToString(&binary, partial));
  take(binary);
  return absl::OkStatus();
}

std::unique_ptr<Splitter> NewSplitter(const HttpBinding& binding, SizeCap cap) {
  if (!binding.method->client_streaming() ||
      !binding.request_body.has_value()) {
    return NewWholeBodySplitter(cap);
  }
  const BodyBinding& body = *binding.request_body;
  if (body.is_raw) {
    return NewFixedSizeSplitter(
        std::clamp<size_t>(cap.bytes, 1, kUploadPieceBytes));
  }
  const bool is_list = !body.field.empty() &&
                       body.field.back()->is_repeated() &&
                       !body.field.back()->is_map();
  return NewJsonSplitter(
      cap, is_list ? OuterArray::kIsMessage : OuterArray::kHoldsMessages);
}

class RestProtocol final : public ClientProtocol {
 public:
  // Without a match it can only write an error.
  explicit RestProtocol(const GatewayData& gateway) : gateway_(gateway) {}

  RestProtocol(const GatewayData& gateway, const RequestHead& head,
               RouteMatch match)
      : gateway_(gateway),
        format_(ChooseFormat(match.route(), head, gateway.options)),
        style_{AsksForEnumNumbers(QueryOf(head.target)),
               format_ == &kJsonLines || format_ == &kEvents},
        match_(std::move(match)) {
    const HttpBinding& binding = RouteAccess::binding(match_->route());
    const bool is_raw =
        binding.request_body.has_value() && binding.request_body->is_raw;
    const bool streams = binding.method->client_streaming();
    is_upload_ = is_raw && streams;
    // The messages of a stream are JSON, whatever the header says.
    if (is_raw || !streams) request_type_ = head.content_type;
    if (streams) {
      std::string& query = RouteAccess::mutable_query(*match_);
      query = WithoutIdleParameters(query, binding, gateway.options.requests,
                                    gateway.options.parse.limits);
    }
  }

  Protocol kind() const override { return Protocol::kRest; }

  absl::Status ReadMessage(std::string_view payload, TakeResult take) override {
    if (std::exchange(has_read_, true) && is_upload_) {
      return EncodeUploadPiece(RouteAccess::binding(match_->route()), payload,
                               take);
    }
    return EncodeRequest(*match_, request_type_, payload,
                         gateway_.options.parse, gateway_.options.requests,
                         take);
  }

  absl::Status WriteMessage(std::string_view binary, Response& out) override {
    return DecodeResponse(
        match_->route(), binary, gateway_.print(style_),
        [&](std::string_view content_type, std::string_view body) {
          if (format_ == nullptr) {
            if (content_type != kJsonType) raw_type_ = content_type;
            out.body.back() += body;
            return;
          }
          Append(&out.body.back(),
                 out.is_ready ? format_->separator : format_->open,
                 format_->before_message, body, format_->after);
          BeginStream(
              format_ == &kDownload ? content_type : format_->content_type,
              out);
        });
  }

  void WriteEnd(const Outcome& outcome, absl::Span<const Header> metadata,
                Response& out) override {
    HeaderList& list = out.is_ready ? out.trailers : out.headers;
    for (const auto& [name, value] : metadata) list.Add(name, value);
    if (out.is_ready) {
      EndStream(outcome, out);
    } else if (!outcome.status.ok()) {
      out.body.Clear();
      out.body.back() = ErrorJson(outcome);
      out.Begin(outcome.http_status != 0
                    ? outcome.http_status
                    : HttpStatusCode(outcome.status.code()),
                kJsonType);
    } else if (format_ == nullptr) {
      out.Begin(200, raw_type_.empty() ? kJsonType : raw_type_);
    } else {
      Append(&out.body.back(), format_->open, format_->close);
      BeginStream(format_->content_type, out);
    }
  }

 private:
  void BeginStream(std::string_view content_type, Response& out) const {
    if (format_ == &kEvents && !out.is_ready) {
      out.headers.AddStatic("cache-control", "no-cache");
    }
    out.Begin(200, content_type);
  }

  void EndStream(const Outcome& outcome, Response& out) const {
    if (format_ == &kDownload) {
      out.must_abort = !outcome.status.ok();
      return;
    }
    if (!outcome.status.ok()) {
      Append(&out.body.back(), format_->separator, format_->before_error,
             R"({"error":)", ErrorJson(outcome), "}", format_->after);
    }
    out.body.back() += format_->close;
  }

  std::string ErrorJson(const Outcome& outcome) const {
    if (outcome.details.empty()) return HttpErrorBody(outcome.status);
    return HttpErrorBody(outcome.status, outcome.details,
                         gateway_.routes->pool());
  }

  const GatewayData& gateway_;
  const StreamFormat* format_ = nullptr;
  JsonStyle style_;
  std::optional<RouteMatch> match_;
  std::string request_type_;
  std::string raw_type_;  // Of a single response that is not JSON.
  bool is_upload_ = false;
  bool has_read_ = false;
};

}  // namespace

Opening OpenRest(const GatewayData& gateway, const RequestHead& head,
                 absl::StatusOr<RouteMatch> match) {
  Opening opening;
  if (match.ok()) {
    const Route& route = match->route();
    opening.method = gateway.FindMethod(route.grpc_path());
    opening.splitter =
        NewSplitter(RouteAccess::binding(route), gateway.request_cap());
    opening.protocol =
        std::make_unique<RestProtocol>(gateway, head, *std::move(match));
    return opening;
  }
  opening.protocol = std::make_unique<RestProtocol>(gateway);
  opening.refusal = {match.status()};
  if (!absl::IsNotFound(match.status())) return opening;
  std::string allow;
  for (const std::string_view method :
       gateway.routes->AllowedMethods(head.target)) {
    Append(&allow, allow.empty() ? "" : ", ", method);
  }
  if (!allow.empty()) RefuseHttpMethod(head, std::move(allow), opening);
  return opening;
}

}  // namespace dynpb::internal
