// Reads and edits a repeated field.
//
//   dynpb::ListRef tags = order.MutableList("tags").value();
//   absl::Status status = tags.Append("gift");
//   for (dynpb::Value tag : tags) Use(*tag.As<std::string_view>());
//
// A handle follows the field through every edit, and is valid as long as a
// handle to its message. Removing an element invalidates iterators.

#ifndef DYNPB_LIST_H_
#define DYNPB_LIST_H_

#include <cstddef>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/internal/index_iterator.h"
#include "dynpb/message_ref.h"
#include "dynpb/value.h"

namespace dynpb {

// An index past the end is `OutOfRange`, here and in `ListRef`.
class ListView {
 public:
  using value_type = Value;
  using const_iterator = internal::IndexIterator<ListView, Value>;

  const FieldDescriptor& field() const;
  size_t size() const;
  bool empty() const { return size() == 0; }

  template <typename T>
  absl::StatusOr<T> Get(size_t index) const {
    if (index >= size()) return PastTheEnd(index);
    return ElementAt(index).As<T>();
  }

  const_iterator begin() const { return {*this, 0}; }
  const_iterator end() const { return {*this, size()}; }

 private:
  friend class ListRef;
  friend class Value;
  friend const_iterator;
  friend struct internal::HandleAccess;

  ListView(const internal::Field* field, const internal::Block* message)
      : field_(field), message_(message) {}

  Value ElementAt(size_t index) const;
  absl::Status PastTheEnd(size_t index) const;

  const internal::Field* field_;
  const internal::Block* message_;
};

// Values are checked and copied as by `MessageRef::Set`.
class ListRef : public ListView {
 public:
  absl::Status Append(const Value& value) const;
  absl::Status Set(size_t index, const Value& value) const;

  // For a list of messages: a new, empty last element, and an existing one.
  absl::StatusOr<MessageRef> AppendMessage() const;
  absl::StatusOr<MessageRef> Mutable(size_t index) const;

  // Later elements move up.
  absl::Status Erase(size_t index) const;
  void Clear() const;

 private:
  friend struct internal::HandleAccess;

  ListRef(const internal::Field* field, internal::Block* message,
          internal::Root* root)
      : ListView(field, message), root_(root), mutable_message_(message) {}

  internal::Root* root_;
  internal::Block* mutable_message_;
};

inline Value::Value(const ListView& value)
    : kind_(Kind::kList), data_(value.message_), field_(value.field_) {}

}  // namespace dynpb

#endif  // DYNPB_LIST_H_
