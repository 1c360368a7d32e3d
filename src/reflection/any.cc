#include "dynpb/any.h"

#include <string>
#include <string_view>

#include "src/base/status.h"
#include "src/descriptor/access.h"
#include "src/message/any_type.h"

namespace dynpb {
namespace {

constexpr int kTypeUrl = 1;
constexpr int kValue = 2;

absl::Status CheckIsAny(MessageView any) {
  if (internal::DescriptorAccess::well_known(any.descriptor()) ==
      internal::WellKnown::kAny) {
    return absl::OkStatus();
  }
  return internal::Invalid("expected google.protobuf.Any, got ",
                           any.descriptor().full_name());
}

absl::StatusOr<std::string_view> PayloadTypeName(MessageView any) {
  DYNPB_RETURN_IF_ERROR(CheckIsAny(any));
  const std::string_view url = *any.Get<std::string_view>(kTypeUrl);
  const std::string_view name = internal::AnyTypeName(url);
  if (name.empty()) {
    return internal::Invalid("invalid type URL ", internal::Quoted(url));
  }
  return name;
}

}  // namespace

absl::Status PackAny(MessageView payload, MessageRef any,
                     const SerializeOptions& options) {
  DYNPB_RETURN_IF_ERROR(CheckIsAny(any));
  std::string bytes;
  DYNPB_RETURN_IF_ERROR(payload.SerializeToString(&bytes, options));
  DYNPB_RETURN_IF_ERROR(any.Set(kValue, bytes));
  return any.Set(kTypeUrl, internal::Cat("type.googleapis.com/",
                                         payload.descriptor().full_name()));
}

absl::StatusOr<DynamicMessage> UnpackAny(MessageView any,
                                         const ParseOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(const std::string_view name, PayloadTypeName(any));
  const MessageDescriptor* type =
      any.descriptor().file().pool().FindMessage(name);
  if (type == nullptr) {
    return absl::NotFoundError(
        internal::Cat("the pool has no message ", internal::Quoted(name)));
  }
  DynamicMessage payload(*type);
  DYNPB_RETURN_IF_ERROR(UnpackAnyTo(any, &payload, options));
  return payload;
}

absl::Status UnpackAnyTo(MessageView any, MessageRef out,
                         const ParseOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(const std::string_view name, PayloadTypeName(any));
  if (name != out.descriptor().full_name()) {
    return internal::Invalid("the Any holds ", internal::Quoted(name), ", not ",
                             out.descriptor().full_name());
  }
  return out.ParseFromString(*any.Get<std::string_view>(kValue), options);
}

}  // namespace dynpb
