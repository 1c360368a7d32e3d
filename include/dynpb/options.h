// The options of a descriptor, as a message.
//
//   dynpb::MessageView options = dynpb::OptionsOf(field).value();
//   absl::StatusOr<bool> personal = options.Get<bool>("acme.personal");
//
// The message is a `google.protobuf.MethodOptions`, `FieldOptions` and so on.
// Standard options are its fields and custom ones are its extensions. It holds
// what the schema states for that very descriptor: features are not inherited.
//
// Its type is the pool's own if the pool has `descriptor.proto`, as it does
// wherever a custom option is declared, and a built-in one otherwise. A custom
// option that the pool doesn't declare is an unknown field.
//
// A call fails only if the options are malformed, as in a damaged descriptor
// set. Any number of threads may call at once.

#ifndef DYNPB_OPTIONS_H_
#define DYNPB_OPTIONS_H_

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/message_view.h"

namespace dynpb {

// The pool owns the result, and all that is read from it. Only the first call
// for a descriptor parses or allocates.
const absl::StatusOr<MessageView>& OptionsOf(const FileDescriptor& file);
const absl::StatusOr<MessageView>& OptionsOf(const MessageDescriptor& type);
const absl::StatusOr<MessageView>& OptionsOf(const FieldDescriptor& field);
const absl::StatusOr<MessageView>& OptionsOf(const OneofDescriptor& oneof);
const absl::StatusOr<MessageView>& OptionsOf(const EnumDescriptor& type);
const absl::StatusOr<MessageView>& OptionsOf(const EnumValueDescriptor& value);
const absl::StatusOr<MessageView>& OptionsOf(const ServiceDescriptor& service);
const absl::StatusOr<MessageView>& OptionsOf(const MethodDescriptor& method);

// The same, parsed anew into a message that the caller owns and may edit.
//
// Warning: a view of that message, or of a submessage or a list in it, ends
// with it. To read options, use `OptionsOf`.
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
