// Reads a message. A `DynamicMessage` and a `MessageRef` are each a
// `MessageView`, so a function that only reads takes one by value:
//
//   absl::StatusOr<int64_t> CustomerId(dynpb::MessageView order) {
//     auto customer = order.Get<dynpb::MessageView>("customer");
//     if (!customer.ok()) return customer.status();
//     return customer->Get<int64_t>("id");
//   }
//
// A view owns nothing. dynamic_message.h says how long it stays valid, and what
// threads may do.
//
// Warning: assigning to a view rebinds it, and copies no field. So never take a
// `MessageView&` in order to assign to it: it may be a `DynamicMessage` or a
// `MessageRef`, which would then read one message and edit another. To replace
// a message's contents, use `CopyFrom`.

#ifndef DYNPB_MESSAGE_VIEW_H_
#define DYNPB_MESSAGE_VIEW_H_

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/cord.h"
#include "absl/types/span.h"
#include "dynpb/binary_options.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/internal/field_accessor.h"
#include "dynpb/value.h"
#include "dynpb/view_or.h"

namespace dynpb {

class DynamicMessage;

struct PresentField {
  const FieldDescriptor& field;
  Value value;
};

// A snapshot, for a range-for, `size()` and indexing. The container may change.
using PresentFields = absl::InlinedVector<PresentField, 8>;

class MessageView {
 public:
  // The same as a copy of its base. Through this, clang warns of a view that
  // outlives a temporary message.
  template <typename Owner,
            std::enable_if_t<std::is_same_v<Owner, DynamicMessage>, int> = 0>
  // NOLINTNEXTLINE(google-explicit-constructor)
  MessageView(const Owner& message ABSL_ATTRIBUTE_LIFETIME_BOUND)
      : MessageView(static_cast<const MessageView&>(message)) {}

  const MessageDescriptor& descriptor() const {
    return internal::LayoutHead::Of(layout_).type();
  }

  // The field's value, or its default if it is unset: for a message, a list or
  // a map, an empty one. value.h lists the types, and `T` may be `Value` too.
  //
  // Warning: `for (Value v : *m.Get<ListView>("r"))` loops over a destroyed
  // `StatusOr`, and so does `.value()`. Use `GetList` and `GetMap` in a loop.
  template <typename T>
  ABSL_ATTRIBUTE_ALWAYS_INLINE absl::StatusOr<T> Get(FieldKey field) const {
    static_assert(internal::kIsReadable<T>, "see the types in dynpb/value.h");
    const auto* accessor = internal::FieldAccessor::Find(layout_, field);
    if (ABSL_PREDICT_TRUE(accessor != nullptr && accessor->unset.Holds<T>())) {
      return accessor->Read(*block_).Read<T>();
    }
    // Only these copies have their addresses taken.
    const MessageView view = *this;
    Value value = false;
    if (!view.Read(field, &value)) {
      return internal::NotOk(view.NoSuchField(field));
    }
    if (!value.Holds<T>()) {
      return internal::NotOk(view.CannotRead(field, Value::KindOf<T>()));
    }
    return value.Read<T>();
  }

  // The same as `Get`, but safe in a range-for:
  //
  //   for (dynpb::Value line : order.GetList("lines").value()) Use(line);
  ViewOr<ListView> GetList(FieldKey field) const;
  ViewOr<MapView> GetMap(FieldKey field) const;

  // Whether the field would be serialized: a field with presence is set, one
  // without is not zero, a list or a map is not empty.
  absl::StatusOr<bool> Has(FieldKey field) const;

  // The member of the oneof that is set, or null if none is.
  absl::StatusOr<const FieldDescriptor*> WhichOneof(
      std::string_view oneof) const;
  absl::StatusOr<const FieldDescriptor*> WhichOneof(
      const OneofDescriptor& oneof) const;

  // The fields and extensions that the message has now, by number.
  PresentFields fields() const;

  // The records that the schema doesn't account for, in their order on the
  // wire. A `RecordReader` reads them.
  std::string_view unknown_fields() const;

  // The paths of unset required fields at any depth, such as "lines[2].sku":
  // the first 100 of them.
  std::vector<std::string> MissingRequiredFields() const;

  // The size of the serialized message. Serializing doesn't need it first.
  size_t ByteSize() const;

  // Each writes fields by number, then unknown fields. It replaces `out`, or on
  // failure leaves it as it was. The message may alias `out`.
  absl::Status SerializeToString(std::string* out,
                                 const SerializeOptions& options = {}) const;
  absl::Status SerializeToCord(absl::Cord* out,
                               const SerializeOptions& options = {}) const;
  // Returns how many bytes it wrote at the start of `out`, or `OutOfRange` if
  // they don't fit.
  absl::StatusOr<size_t> SerializeToBuffer(
      absl::Span<char> out, const SerializeOptions& options = {}) const;

  // The text format on one line. It hides `debug_redact` fields, and the
  // payload of an `Any` whose type it cannot find. It is for people, and may
  // change: `PrintText` is for programs, and its `redact` hides the same.
  std::string DebugString() const;

  // Equal messages have the same descriptor, the same fields with the same
  // values, and the same unknown bytes. A map's order doesn't count. Floats
  // compare by their bits, so a NaN equals its copy and 0.0 differs from -0.0.
  // compare.h has other rules.
  friend bool operator==(const MessageView& a, const MessageView& b);
  friend bool operator!=(const MessageView& a, const MessageView& b) {
    return !(a == b);
  }

  // For `absl::Hash`. It differs from one process to the next, and input cannot
  // be made to collide in it.
  template <typename State>
  friend State AbslHashValue(State state, const MessageView& view) {
    return State::combine(std::move(state), Value(view));
  }

  friend std::ostream& operator<<(std::ostream& out, const MessageView& view);
  template <typename Sink>
  friend void AbslStringify(Sink& sink, const MessageView& view) {
    sink.Append(view.DebugString());
  }

 private:
  friend class DynamicMessage;
  friend class MessageRef;
  friend class Value;
  template <typename T>
  friend class TypedField;
  friend struct internal::HandleAccess;

  MessageView(const internal::Layout* layout, const internal::Block* block)
      : layout_(layout), block_(block) {}

  bool Read(FieldKey key, Value* value) const;
  absl::Status NoSuchField(FieldKey key) const;
  absl::Status CannotRead(FieldKey key, Value::Kind wanted) const;

  const internal::Layout* layout_;
  const internal::Block* block_;
};

inline Value::Value(const MessageView& value)
    : Value(Kind::kMessage, value.block_, value.layout_) {}

}  // namespace dynpb

#endif  // DYNPB_MESSAGE_VIEW_H_
