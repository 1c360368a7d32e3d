// Edits a message that a `DynamicMessage` owns: the whole, or a part of it.
//
//   dynpb::MessageRef customer = order.Mutable("customer").value();
//   absl::Status status = customer.Set("name", "Ada");
//
// A function that edits takes a `MessageRef` by value, and callers may pass
// `&order`. dynamic_message.h says how long a ref stays valid.
//
// Every edit keeps the message valid, and copies what it is given. An argument
// may be any part of the same message.

#ifndef DYNPB_MESSAGE_REF_H_
#define DYNPB_MESSAGE_REF_H_

#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/cord.h"
#include "dynpb/binary_options.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/internal/field_accessor.h"
#include "dynpb/limits.h"
#include "dynpb/message_view.h"
#include "dynpb/value.h"

namespace dynpb {

class ListRef;
class MapRef;

// Like a pointer, a const ref can edit, and assigning to a ref rebinds it.
class MessageRef : public MessageView {
 public:
  // `message` is not null.
  MessageRef(DynamicMessage* message);  // NOLINT(google-explicit-constructor)

  // Replaces the field's value, and unsets the rest of its oneof. A value of
  // the wrong type, a number that a closed enum doesn't declare, or invalid
  // UTF-8 where the field checks it is `InvalidArgument`. A number that doesn't
  // fit is `OutOfRange`. The message is then unchanged.
  absl::Status Set(FieldKey field, const Value& value) const {
    return internal::FieldAccessor::TryWrite(layout_, *mutable_block_, field,
                                             value)
               ? absl::OkStatus()
               : CheckAndSet(field, value);
  }

  absl::Status ClearField(FieldKey field) const;
  absl::Status ClearOneof(std::string_view oneof) const;
  absl::Status ClearOneof(const OneofDescriptor& oneof) const;

  // The submessage, which is set to an empty one if it was unset.
  absl::StatusOr<MessageRef> Mutable(FieldKey field) const;
  absl::StatusOr<ListRef> MutableList(FieldKey field) const;
  absl::StatusOr<MapRef> MutableMap(FieldKey field) const;

  // Replaces the unknown fields with `records`, which must be well-formed. They
  // are written out as they are, whatever their numbers.
  absl::Status SetUnknownFields(std::string_view records) const;
  // Drops the unknown fields at every depth.
  void DiscardUnknownFields() const;

  void Clear() const;

  // Acts as if `other`, which has the same descriptor, followed on the wire:
  // scalars and map entries are replaced, submessages merge, lists and unknown
  // fields are appended. After an exception the message is empty.
  absl::Status MergeFrom(MessageView other) const;

  // Replaces the contents with those of `other`, whose type has the same full
  // name. A type of another name is `InvalidArgument`, and changes nothing.
  //
  // If `other` is of another pool, as after a reload, the copy is what a parse
  // of its bytes gives, under `limits`: fields go by number, and those that
  // this type lacks become unknown fields. Required fields are not checked. If
  // that fails, the message is empty.
  absl::Status CopyFrom(MessageView other, const Limits& limits = {}) const;

  // Replaces the contents with the parsed input, or on failure with nothing.
  // The error gives the field's path and the byte's offset.
  absl::Status ParseFromString(std::string_view input,
                               const ParseOptions& options = {}) const;
  absl::Status ParseFromCord(const absl::Cord& input,
                             const ParseOptions& options = {}) const;

  // Parses on top of the contents. A failure leaves the message valid, but
  // partly merged. Required fields are checked in the messages that the input
  // reaches.
  absl::Status MergeFromString(std::string_view input,
                               const ParseOptions& options = {}) const;
  absl::Status MergeFromCord(const absl::Cord& input,
                             const ParseOptions& options = {}) const;

 private:
  friend struct internal::HandleAccess;

  MessageRef(const internal::Layout* layout, internal::Block* block,
             internal::Root* root)
      : MessageView(layout, block), root_(root), mutable_block_(block) {}

  absl::Status CheckAndSet(FieldKey field, const Value& value) const;

  internal::Root* root_;
  internal::Block* mutable_block_;
};

}  // namespace dynpb

#endif  // DYNPB_MESSAGE_REF_H_
