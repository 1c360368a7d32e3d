#include "src/gateway/call/outcome.h"

#include <cstdint>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/gateway/call/metadata.h"
#include "src/gateway/routes/percent_decoding.h"

namespace dynpb::internal {
namespace {

using Code = absl::StatusCode;

// The fields of `google.rpc.Status` and of `google.protobuf.Any`.
constexpr int kCodeField = 1;
constexpr int kMessageField = 2;
constexpr int kDetailsField = 3;
constexpr int kTypeUrlField = 1;
constexpr int kValueField = 2;

Code ReadCode(std::string_view text) {
  int number = 0;
  const bool is_known =
      text.find_first_not_of("0123456789") == std::string_view::npos &&
      absl::SimpleAtoi(ToAbsl(text), &number) &&
      number <= static_cast<int>(Code::kUnauthenticated);
  return is_known ? static_cast<Code>(number) : Code::kUnknown;
}

// HTTP would strip a space at either end.
std::string PercentEncode(std::string_view message) {
  std::string text;
  for (const char& c : message) {
    const bool is_at_end = &c == &message.front() || &c == &message.back();
    if (c < ' ' || c > '~' || c == '%' || (c == ' ' && is_at_end)) {
      absl::StrAppendFormat(&text, "%%%02X", static_cast<uint8_t>(c));
    } else {
      text += c;
    }
  }
  return text;
}

// The table of gRPC's "HTTP to gRPC Status Code Mapping".
Code CodeOfHttpStatus(int http_status) {
  switch (http_status) {
    case 400:
      return Code::kInternal;
    case 401:
      return Code::kUnauthenticated;
    case 403:
      return Code::kPermissionDenied;
    case 404:
      return Code::kUnimplemented;
    case 429:
    case 502:
    case 503:
    case 504:
      return Code::kUnavailable;
    default:
      return Code::kUnknown;
  }
}

absl::Status StatusOfHostFailure(int http_status) {
  switch (http_status) {
    case 400:
    case 411:
    case 414:
    case 431:
      return absl::InvalidArgumentError("the HTTP request is malformed");
    case 408:
      return absl::DeadlineExceededError("the request came too slowly");
    case 413:
      return absl::ResourceExhaustedError("the request's body is too large");
    case 429:
      return absl::ResourceExhaustedError("too many requests");
    case 499:
      return absl::CancelledError("the client has left");
    case 500:
      return absl::InternalError("the gateway has failed");
    case 502:
      return absl::UnavailableError("the back end is unavailable");
    case 504:
      return absl::DeadlineExceededError("the back end did not answer in time");
    default:
      return {CodeOfHttpStatus(http_status),
              Cat("the gateway answers with HTTP status ", http_status)};
  }
}

}  // namespace

std::optional<Outcome> ReadGrpcStatus(absl::Span<const Header> headers) {
  const std::optional<std::string_view> text =
      FindHeader(headers, "grpc-status");
  if (!text.has_value()) return std::nullopt;
  const Code code = ReadCode(*text);
  if (code == Code::kOk) return Outcome();
  // A message with a broken escape is to be kept.
  const std::string_view message =
      FindHeader(headers, "grpc-message").value_or("");
  return Outcome{
      {code, PercentDecode(message, UrlPart::kSegment)
                 .value_or(std::string(message))},
      0,
      DecodeBase64(FindHeader(headers, "grpc-status-details-bin").value_or(""))
          .value_or("")};
}

void WriteGrpcStatus(const Outcome& outcome, HeaderList& out) {
  out.Add("grpc-status", Cat(static_cast<int>(outcome.status.code())));
  if (!outcome.status.message().empty()) {
    out.Add("grpc-message", PercentEncode(ToStd(outcome.status.message())));
  }
  if (!outcome.details.empty()) {
    out.Add("grpc-status-details-bin", UnpaddedBase64(outcome.details));
  }
}

absl::Status StatusOfHttpResponse(int http_status,
                                  std::string_view content_type) {
  return {CodeOfHttpStatus(http_status),
          Cat("the back end's answer is not gRPC: HTTP status ", http_status,
              ", content type ", Quoted(content_type))};
}

Outcome OutcomeOfHostFailure(int http_status) {
  const bool blames_client = http_status >= 400 && http_status < 500;
  return {StatusOfHostFailure(http_status), blames_client ? http_status : 0};
}

std::vector<Detail> ReadDetails(std::string_view details) {
  std::vector<Detail> found;
  RecordReader status(details);
  for (Record record; status.Next(&record);) {
    if (record.number != kDetailsField ||
        record.type != WireType::kLengthDelimited) {
      continue;
    }
    Detail detail;
    RecordReader any(record.payload);
    for (Record part; any.Next(&part);) {
      if (part.type != WireType::kLengthDelimited) continue;
      if (part.number == kTypeUrlField) detail.type_url = part.payload;
      if (part.number == kValueField) detail.value = part.payload;
    }
    if (!any.status().ok()) break;
    if (!detail.type_url.empty()) found.push_back(detail);
  }
  return found;
}

std::string SerializeStatus(const absl::Status& status,
                            absl::Span<const Detail> details) {
  std::string bytes;
  RecordWriter writer(&bytes);
  writer.Varint(kCodeField, static_cast<uint64_t>(status.code()));
  writer.Bytes(kMessageField, ToStd(status.message()));
  for (const Detail& detail : details) {
    std::string any;
    RecordWriter parts(&any);
    parts.Bytes(kTypeUrlField, detail.type_url);
    parts.Bytes(kValueField, detail.value);
    writer.Bytes(kDetailsField, any);
  }
  return bytes;
}

}  // namespace dynpb::internal
