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
// given back after a few smaller ones. Other edits free nothing, so a message
// that is edited for long needs `Compact` now and then.
//
// Handles. Every view, ref, `Value` and `string_view` that comes from a message
// stays valid until the `DynamicMessage` is destroyed, assigned to, compacted,
// cleared or has its contents replaced by a parse or by `CopyFrom`. Handles to
// the outermost message itself outlive the last two. A move or a swap takes the
// handles along. A handle to a part that has since been removed is safe to use,
// but no longer shows in the message. A view of an unset submessage stays
// empty.
//
// Warning: so a handle from a temporary message, such as the result of
// `UnpackAny`, ends with its statement. Give the message a name first. clang
// warns of the plain cases, and g++ of none.
//
// Threads. Many threads may read a message at once. An edit to any part needs
// the whole `DynamicMessage` to itself.

#ifndef DYNPB_DYNAMIC_MESSAGE_H_
#define DYNPB_DYNAMIC_MESSAGE_H_

#include <cstddef>
#include <memory>
#include <string_view>
#include <type_traits>

#include "absl/base/attributes.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/cord.h"
#include "dynpb/binary_options.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/limits.h"
#include "dynpb/list.h"
#include "dynpb/map.h"
#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"
#include "dynpb/value.h"
#include "dynpb/view_or.h"

namespace dynpb {
namespace internal {
// Whether a `T` that is read from a message always points into it.
template <typename T>
inline constexpr bool kIsHandle =
    kIsOneOf<T, std::string_view, MessageView, ListView, MapView>;
}  // namespace internal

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

  // Frees all that earlier edits left behind, by copying the contents. Every
  // handle ends. To keep the cost linear, call it when `MemoryUsed` has
  // doubled.
  void Compact();

  // These are `MessageView`'s. Through them, clang warns of a handle that
  // outlives a temporary message.
  template <typename T, std::enable_if_t<!internal::kIsHandle<T>, int> = 0>
  ABSL_ATTRIBUTE_ALWAYS_INLINE absl::StatusOr<T> Get(FieldKey field) const {
    return MessageView::Get<T>(field);
  }
  template <typename T, std::enable_if_t<internal::kIsHandle<T>, int> = 0>
  ABSL_ATTRIBUTE_ALWAYS_INLINE absl::StatusOr<T> Get(FieldKey field) const
      ABSL_ATTRIBUTE_LIFETIME_BOUND {
    return MessageView::Get<T>(field);
  }
  ViewOr<ListView> GetList(FieldKey field) const ABSL_ATTRIBUTE_LIFETIME_BOUND {
    return MessageView::GetList(field);
  }
  ViewOr<MapView> GetMap(FieldKey field) const ABSL_ATTRIBUTE_LIFETIME_BOUND {
    return MessageView::GetMap(field);
  }

  // These are `MessageRef`'s.
  absl::Status Set(FieldKey field, const Value& value) {
    return ref().Set(field, value);
  }
  absl::Status ClearField(FieldKey field) { return ref().ClearField(field); }
  absl::Status ClearOneof(std::string_view oneof) {
    return ref().ClearOneof(oneof);
  }
  absl::Status ClearOneof(const OneofDescriptor& oneof) {
    return ref().ClearOneof(oneof);
  }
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
  absl::Status CopyFrom(MessageView other, const Limits& limits = {}) {
    return ref().CopyFrom(other, limits);
  }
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
  friend struct internal::HandleAccess;

  void AllocateRoot();  // Makes `root_`.
  MessageRef ref();

  std::shared_ptr<const DescriptorPool> pool_;
  // That of `root_`. Edits rely on this one, since an assignment through a
  // `MessageView&` changes the base's.
  const internal::Layout* own_layout_;
  internal::Root* root_ = nullptr;  // Owned. Null from a move to the next edit.
};

}  // namespace dynpb

#endif  // DYNPB_DYNAMIC_MESSAGE_H_
