#include "src/cli/io/closing_frame.h"

#include <memory>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "src/base/status.h"
#include "src/gateway/call/outcome.h"
#include "src/reflection/find_any_type.h"

namespace dynpb::internal {
namespace {

constexpr uint8_t kCompressedFlag = 0x01;
constexpr uint8_t kConnectEndFlag = 0x02;
constexpr uint8_t kTrailersFlag = 0x80;
constexpr size_t kMostShown = 2000;

constexpr char kConnectSchema[] = R"(
  syntax = "proto3";
  message End { Error error = 1; }
  message Error { string code = 1; string message = 2; repeated Detail details = 3; }
  message Detail { string type = 1; bytes value = 2; }
)";

using Pool = std::shared_ptr<const DescriptorPool>;

absl::StatusOr<Pool> ConnectPool() {
  return LoadSchemaFromMemory({{"connect.proto", kConnectSchema}});
}

// A standard detail is shown in full, and any other by its type.
std::string DescribeDetail(const Detail& detail, const DescriptorPool& pool) {
  const std::string_view name =
      detail.type_url.substr(detail.type_url.rfind('/') + 1);
  const DescriptorPool* builtin = BuiltinPool(pool);
  if (const MessageDescriptor* type =
          builtin == nullptr ? nullptr : builtin->FindMessage(name)) {
    DynamicMessage message(*type);
    if (message.ParseFromString(detail.value).ok()) {
      return Cat(type->full_name(), " { ", message.DebugString(), " }");
    }
  }
  return Cat(Quoted(name), ", ", detail.value.size(), " bytes");
}

CallStatus Failure(std::string_view code, std::string_view message,
                   const std::vector<Detail>& details,
                   const DescriptorPool& pool) {
  std::string text = Cat("the call ended with ", code);
  if (!message.empty()) Append(&text, ": ", Quoted(message, kMostShown));
  for (const Detail& detail : details) {
    Append(&text, "\n  detail: ", DescribeDetail(detail, pool));
  }
  return {false, text};
}

CallStatus Success() { return {true, "the call ended with OK"}; }

absl::StatusOr<CallStatus> ReadTrailers(std::string_view block) {
  std::vector<Header> headers;
  for (const absl::string_view text :
       absl::StrSplit(ToAbsl(block), absl::ByAnyChar("\r\n"))) {
    const std::string_view line = ToStd(text);
    const size_t colon = line.find(':');
    if (colon == std::string_view::npos) continue;
    headers.push_back({line.substr(0, colon), line.substr(colon + 1)});
  }
  const std::optional<Outcome> outcome = ReadGrpcStatus(headers);
  if (!outcome.has_value()) return Invalid("the trailers have no grpc-status");
  if (outcome->status.ok()) return Success();
  DYNPB_ASSIGN_OR_RETURN(const Pool pool, ConnectPool());
  const absl::StatusCode code = outcome->status.code();
  return Failure(Cat(absl::StatusCodeToString(code), " (grpc-status ",
                     static_cast<int>(code), ")"),
                 ToStd(outcome->status.message()),
                 ReadDetails(outcome->details), *pool);
}

std::string_view TextOf(MessageView message, std::string_view field) {
  return message.Get<std::string_view>(field).value_or("");
}

CallStatus ConnectFailure(MessageView error) {
  std::vector<Detail> details;
  for (const Value element : error.GetList("details").value()) {
    const MessageView detail = element.As<MessageView>().value();
    details.push_back({TextOf(detail, "type"), TextOf(detail, "value")});
  }
  return Failure(Cat("Connect's code ", Quoted(TextOf(error, "code"))),
                 TextOf(error, "message"), details,
                 error.descriptor().file().pool());
}

absl::StatusOr<DynamicMessage> ParseConnect(std::string_view type,
                                            std::string_view json) {
  DYNPB_ASSIGN_OR_RETURN(const Pool pool, ConnectPool());
  DynamicMessage message(*pool->FindMessage(type));
  JsonParseOptions options;
  options.ignore_unknown_fields = true;
  DYNPB_RETURN_IF_ERROR(ParseJson(json, &message, options));
  return message;
}

absl::StatusOr<CallStatus> ReadConnectEnd(std::string_view json) {
  const absl::StatusOr<DynamicMessage> end = ParseConnect("End", json);
  if (!end.ok()) return At("Connect's end of the stream", end.status());
  if (!end->Has("error").value_or(false)) return Success();
  DYNPB_ASSIGN_OR_RETURN(const MessageView error,
                         end->Get<MessageView>("error"));
  return ConnectFailure(error);
}

}  // namespace

bool IsClosingFlags(uint8_t flags) {
  const int kind = flags & ~kCompressedFlag;
  return kind == kTrailersFlag || kind == kConnectEndFlag;
}

absl::StatusOr<CallStatus> ReadClosingFrame(uint8_t flags,
                                            std::string_view payload) {
  return (flags & kTrailersFlag) != 0 ? ReadTrailers(payload)
                                      : ReadConnectEnd(payload);
}

std::optional<CallStatus> ReadConnectError(std::string_view json) {
  if (json.substr(0, 1) != "{") return std::nullopt;
  const absl::StatusOr<DynamicMessage> error = ParseConnect("Error", json);
  if (!error.ok()) return std::nullopt;
  const std::string code =
      absl::AsciiStrToUpper(ToAbsl(TextOf(*error, "code")));
  bool is_code = code == "CANCELED";  // gRPC spells it with two Ls.
  for (int i = 1; i <= static_cast<int>(absl::StatusCode::kUnauthenticated);
       ++i) {
    is_code |= code == absl::StatusCodeToString(absl::StatusCode{i});
  }
  if (!is_code) return std::nullopt;
  return ConnectFailure(*error);
}

}  // namespace dynpb::internal
