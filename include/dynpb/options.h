// The options of a descriptor, as a message.
//
//   dynpb::DynamicMessage options = dynpb::GetOptions(method).value();
//   absl::StatusOr<dynpb::MessageView> rule =
//       options.Get<dynpb::MessageView>("google.api.http");
//
// The message is a `google.protobuf.MethodOptions`, `FieldOptions` and so on.
// Standard options are its fields and custom ones are its extensions. It holds
// what the schema states for that very descriptor: features are not inherited.
//
// Its type is the pool's own if the pool has `descriptor.proto`, as it does
// wherever a custom option is declared, and a built-in one otherwise. A custom
// option that the pool doesn't declare is an unknown field.
//
// Each call parses the options anew, into a message that the caller owns. It
// fails only if they are malformed, as in a damaged descriptor set. Any number
// of threads may call at once.

#ifndef DYNPB_OPTIONS_H_
#define DYNPB_OPTIONS_H_

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"

namespace dynpb {

absl::StatusOr<DynamicMessage> GetOptions(const FileDescriptor& file);
absl::StatusOr<DynamicMessage> GetOptions(const MessageDescriptor& type);
absl::StatusOr<DynamicMessage> GetOptions(const FieldDescriptor& field);
absl::StatusOr<DynamicMessage> GetOptions(const OneofDescriptor& oneof);
absl::StatusOr<DynamicMessage> GetOptions(const EnumDescriptor& type);
absl::StatusOr<DynamicMessage> GetOptions(const EnumValueDescriptor& value);
absl::StatusOr<DynamicMessage> GetOptions(const ServiceDescriptor& service);
absl::StatusOr<DynamicMessage> GetOptions(const MethodDescriptor& method);

}  // namespace dynpb

#endif  // DYNPB_OPTIONS_H_
