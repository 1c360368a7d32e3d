#include "dynpb/any.h"

#include <string>
#include <string_view>

#include "src/base/status.h"
#include "src/codec/serializer.h"
#include "src/message/any_type.h"
#include "src/message/root.h"
#include "src/reflection/any_payloads.h"
#include "src/reflection/check_type.h"
#include "src/reflection/find_any_type.h"
#include "src/reflection/handle_access.h"

namespace dynpb {
namespace {

using internal::HandleAccess;

absl::Status CheckIsAny(MessageView any) {
  return internal::CheckWellKnown(any, WellKnownType::kAny, "Any");
}

std::string_view UrlOf(MessageView any) {
  return AnyUrl(HandleAccess::layout(any), HandleAccess::block(any));
}

absl::Status ParsePayload(MessageView any, MessageRef out,
                          const ParseOptions& options) {
  return out.ParseFromString(
      AnyValue(HandleAccess::layout(any), HandleAccess::block(any)), options);
}

absl::StatusOr<std::string_view> PayloadTypeName(MessageView any) {
  DYNPB_RETURN_IF_ERROR(CheckIsAny(any));
  const std::string_view url = UrlOf(any);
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
  internal::Arena& arena = HandleAccess::root(any).arena();
  std::string_view value;
  DYNPB_RETURN_IF_ERROR(SerializeBinary(
      HandleAccess::layout(payload), HandleAccess::block(payload), options,
      [&](const internal::Serialized& bytes) { value = bytes.CopyTo(arena); }));
  const std::string_view url = arena.Copy(
      internal::Cat("type.googleapis.com/", payload.descriptor().full_name()));
  // Nothing can fail from here on.
  const internal::Layout& layout = HandleAccess::layout(any);
  internal::Block& block = HandleAccess::mutable_block(any);
  SetValue(block, AnyUrlField(layout), internal::StoredString::Of(url), arena);
  SetValue(block, AnyValueField(layout), internal::StoredString::Of(value),
           arena);
  return absl::OkStatus();
}

absl::StatusOr<DynamicMessage> UnpackAny(MessageView any,
                                         const ParseOptions& options) {
  return UnpackAny(any, options, nullptr);
}

absl::StatusOr<DynamicMessage> UnpackAny(MessageView any,
                                         const ParseOptions& options,
                                         const AnyTypeFinder& find_any_type) {
  DYNPB_RETURN_IF_ERROR(CheckIsAny(any));
  const MessageDescriptor* type =
      internal::FindAnyType(UrlOf(any), find_any_type, any.descriptor(),
                            any.descriptor().file().pool());
  if (type == nullptr) {
    DYNPB_ASSIGN_OR_RETURN(const std::string_view name, PayloadTypeName(any));
    return absl::NotFoundError(
        internal::Cat("the pool has no message ", internal::Quoted(name)));
  }
  DynamicMessage payload(*type);
  DYNPB_RETURN_IF_ERROR(ParsePayload(any, &payload, options));
  return payload;
}

absl::Status UnpackAnyTo(MessageView any, MessageRef out,
                         const ParseOptions& options) {
  DYNPB_ASSIGN_OR_RETURN(const std::string_view name, PayloadTypeName(any));
  if (name != out.descriptor().full_name()) {
    return internal::Invalid("the Any holds ", internal::Quoted(name), ", not ",
                             out.descriptor().full_name());
  }
  return ParsePayload(any, out, options);
}

}  // namespace dynpb
