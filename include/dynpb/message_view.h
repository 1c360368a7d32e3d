// Reads a message. A `DynamicMessage` and a `MessageRef` are each a
// `MessageView`, so a function that only reads takes one by value:
//
//   absl::StatusOr<int64_t> CustomerId(dynpb::MessageView order) {
//     auto customer = order.Get<dynpb::MessageView>("customer");
//     if (!customer.ok()) return customer.status();
//     return customer->Get<int64_t>("id");
//   }
//
// Assigning to a view rebinds it. Don't do that through a `MessageView&`, which
// may stand for the other two. dynamic_message.h says how long a view stays
// valid, and what threads may do.

#ifndef DYNPB_MESSAGE_VIEW_H_
#define DYNPB_MESSAGE_VIEW_H_

#include <cstddef>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/cord.h"
#include "absl/types/span.h"
#include "dynpb/binary_options.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/value.h"

namespace dynpb {

struct PresentField {
  const FieldDescriptor& field;
  Value value;
};

// A snapshot, for a range-for, `size()` and indexing. The container may change.
using PresentFields = absl::InlinedVector<PresentField, 8>;

class MessageView {
 public:
  const MessageDescriptor& descriptor() const;

  // The field's value, or its default if it is unset: for a message, a list or
  // a map, an empty one. value.h lists the types, and `T` may be `Value` too.
  template <typename T>
  absl::StatusOr<T> Get(FieldKey field) const {
    Value value = false;
    if (!Read(field, &value)) return NoSuchField(field);
    if constexpr (!std::is_same_v<T, Value>) {
      if (!value.Holds<T>()) return AtField(field, value.As<T>().status());
    }
    return value.As<T>();
  }

  // Whether the field would be serialized: a field with presence is set, one
  // without is not zero, a list or a map is not empty.
  absl::StatusOr<bool> Has(FieldKey field) const;

  // The member of the oneof that is set, or null if none is.
  absl::StatusOr<const FieldDescriptor*> WhichOneof(
      std::string_view oneof) const;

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

  // The text format on one line, with `debug_redact` fields hidden. It is for
  // people, and may change: `PrintText` is for programs.
  std::string DebugString() const;

  // Equal messages have the same descriptor, the same fields with the same
  // values, and the same unknown bytes. A map's order doesn't count. Floats
  // compare by their bits, so a NaN equals its copy and 0.0 differs from -0.0.
  friend bool operator==(const MessageView& a, const MessageView& b);
  friend bool operator!=(const MessageView& a, const MessageView& b) {
    return !(a == b);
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

  bool Read(const FieldKey& key, Value* value) const;
  absl::Status NoSuchField(FieldKey key) const;
  absl::Status AtField(FieldKey key, const absl::Status& status) const;

  const internal::Layout* layout_;
  const internal::Block* block_;
};

inline Value::Value(const MessageView& value)
    : kind_(Kind::kMessage), data_(value.block_), layout_(value.layout_) {}

}  // namespace dynpb

#endif  // DYNPB_MESSAGE_VIEW_H_
