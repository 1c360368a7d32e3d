#include "dynpb/http_status.h"

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "src/base/status.h"
#include "src/json/scan/escape.h"
#include "src/message/any_type.h"

namespace dynpb {
namespace internal {
namespace {

// An empty `google.rpc.Status`, whose pool has the standard error details too.
// The pool is loaded on first use and never freed.
absl::StatusOr<DynamicMessage> NewRpcStatus() {
  static const auto& pool =
      *new absl::StatusOr<std::shared_ptr<const DescriptorPool>>(
          LoadSchemaFromMemory({{"imports.proto", R"(
            syntax = "proto3";
            import "google/rpc/error_details.proto";
            import "google/rpc/status.proto";)"}}));
  if (!pool.ok()) return pool.status();
  return DynamicMessage(*(*pool)->FindMessage("google.rpc.Status"));
}

// The JSON of each detail that has one.
absl::StatusOr<std::vector<std::string>> PrintDetails(
    std::string_view serialized_status, const DescriptorPool& pool) {
  DYNPB_ASSIGN_OR_RETURN(DynamicMessage message, NewRpcStatus());
  DYNPB_RETURN_IF_ERROR(message.ParseFromString(serialized_status));
  DYNPB_ASSIGN_OR_RETURN(const ListView details,
                         message.Get<ListView>("details"));
  JsonPrintOptions options;
  options.find_any_type = [&pool](std::string_view url) {
    return pool.FindMessage(AnyTypeName(url));
  };
  std::vector<std::string> printed;
  for (const Value detail : details) {
    DYNPB_ASSIGN_OR_RETURN(const MessageView any, detail.As<MessageView>());
    if (!PrintJson(any, &printed.emplace_back(), options).ok()) {
      printed.pop_back();
    }
  }
  return printed;
}

}  // namespace
}  // namespace internal

int HttpStatusCode(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kOk:
      return 200;
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kOutOfRange:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAlreadyExists:
    case absl::StatusCode::kAborted:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kCancelled:
      return 499;
    case absl::StatusCode::kUnimplemented:
      return 501;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 500;
  }
}

std::string HttpErrorBody(const absl::Status& status) {
  if (status.ok()) return "{}";
  std::string body = internal::Cat(R"({"code":)", status.raw_code());
  if (!status.message().empty()) {
    internal::Append(
        &body, R"(,"message":)",
        internal::json::JsonString(internal::ToStd(status.message())));
  }
  body += '}';
  return body;
}

std::string HttpErrorBody(const absl::Status& status,
                          std::string_view serialized_status,
                          const DescriptorPool& pool) {
  std::string body = HttpErrorBody(status);
  const absl::StatusOr<std::vector<std::string>> details =
      internal::PrintDetails(serialized_status, pool);
  if (status.ok() || !details.ok() || details->empty()) return body;
  body.pop_back();  // Reopens the object, which has at least a code.
  internal::Append(&body, ",\"details\":[", absl::StrJoin(*details, ","), "]}");
  return body;
}

}  // namespace dynpb
