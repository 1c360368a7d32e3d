// A message of a type that is known only at run time.
//
//   dynpb::DynamicMessage order(*pool->FindMessage("shop.Order"));
//   absl::Status status = order.ParseFromString(bytes);
//   absl::StatusOr<int64_t> id = order.Get<int64_t>("id");
//   status = order.Set("note", "fragile");
//   status = order.SerializeToString(&out);
//
// message_view.h describes the calls that read, and message_ref.h those that
// edit.
//
// Memory. A message keeps all its parts in one arena. `Clear` and a parse that
// replaces the contents reuse it, so a message that serves request after
// request soon stops allocating. The memory of one unusually large request is
// given back after a few smaller ones. Other edits free nothing: copy a message
// to compact it.
//
// Handles. Every view, ref, `Value` and `string_view` that comes from a message
// stays valid until the `DynamicMessage` is destroyed, assigned to, cleared or
// has its contents replaced by a parse. Handles to the outermost message itself
// outlive the last two. A move or a swap takes the handles along. A handle to a
// part that has since been removed is safe to use, but no longer shows in the
// message. A view of an unset submessage stays empty.
//
// Threads. Many threads may read a message at once. An edit to any part needs
// the whole `DynamicMessage` to itself.

#ifndef DYNPB_DYNAMIC_MESSAGE_H_
#define DYNPB_DYNAMIC_MESSAGE_H_

#include <cstddef>
#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/cord.h"
#include "dynpb/binary_options.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/list.h"
#include "dynpb/map.h"
#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"
#include "dynpb/value.h"

namespace dynpb {

class DynamicMessage : public MessageView {
 public:
  // An empty message. It keeps the type's pool alive.
  explicit DynamicMessage(const MessageDescriptor& type);
  // A deep copy of any message, or part of one.
  explicit DynamicMessage(const MessageView& other);

  // Assignment takes the other's type too. A moved-from message is empty, and
  // keeps its type.
  DynamicMessage(const DynamicMessage& other);
  DynamicMessage(DynamicMessage&& other) noexcept;
  DynamicMessage& operator=(const DynamicMessage& other);
  DynamicMessage& operator=(DynamicMessage&& other) noexcept;
  ~DynamicMessage();

  void swap(DynamicMessage& other) noexcept;
  friend void swap(DynamicMessage& a, DynamicMessage& b) noexcept { a.swap(b); }

  // Bytes that the contents take in the arena, and all that the arena holds.
  size_t MemoryUsed() const;
  size_t MemoryReserved() const;

  // These are `MessageRef`'s.
  absl::Status Set(FieldKey field, const Value& value) {
    return ref().Set(field, value);
  }
  absl::Status ClearField(FieldKey field) { return ref().ClearField(field); }
  absl::StatusOr<MessageRef> Mutable(FieldKey field) {
    return ref().Mutable(field);
  }
  absl::StatusOr<ListRef> MutableList(FieldKey field) {
    return ref().MutableList(field);
  }
  absl::StatusOr<MapRef> MutableMap(FieldKey field) {
    return ref().MutableMap(field);
  }
  absl::Status SetUnknownFields(std::string_view records) {
    return ref().SetUnknownFields(records);
  }
  void DiscardUnknownFields() { ref().DiscardUnknownFields(); }
  void Clear() { ref().Clear(); }
  absl::Status MergeFrom(MessageView other) { return ref().MergeFrom(other); }
  absl::Status ParseFromString(std::string_view input,
                               const ParseOptions& options = {}) {
    return ref().ParseFromString(input, options);
  }
  absl::Status ParseFromCord(const absl::Cord& input,
                             const ParseOptions& options = {}) {
    return ref().ParseFromCord(input, options);
  }
  absl::Status MergeFromString(std::string_view input,
                               const ParseOptions& options = {}) {
    return ref().MergeFromString(input, options);
  }
  absl::Status MergeFromCord(const absl::Cord& input,
                             const ParseOptions& options = {}) {
    return ref().MergeFromCord(input, options);
  }

 private:
  friend class MessageRef;

  void AllocateRoot();  // Makes `root_`.
  MessageRef ref();

  std::shared_ptr<const DescriptorPool> pool_;
  internal::Root* root_ = nullptr;  // Owned. Null from a move to the next edit.
};

}  // namespace dynpb

#endif  // DYNPB_DYNAMIC_MESSAGE_H_
