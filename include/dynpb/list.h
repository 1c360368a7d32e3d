// Reads and edits a repeated field.
//
//   dynpb::ListRef tags = order.MutableList("tags").value();
//   absl::Status status = tags.Append("gift");
//   for (dynpb::Value tag : order.GetList("tags").value()) Use(tag);
//
// A handle follows the field through every edit, and is valid as long as a
// handle to its message. Removing an element invalidates iterators.

#ifndef DYNPB_LIST_H_
#define DYNPB_LIST_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/internal/index_iterator.h"
#include "dynpb/message_ref.h"
#include "dynpb/value.h"
#include "dynpb/view_or.h"

namespace dynpb {
namespace internal {
template <typename T>
inline constexpr bool kIsNumber =
    kIsOneOf<T, bool, int32_t, int64_t, uint32_t, uint64_t, float, double>;

// Whether `Range` keeps numbers side by side, as a vector or a span does.
template <typename Range, typename = void>
inline constexpr bool kIsNumberArray = false;
template <typename Range>
inline constexpr bool kIsNumberArray<
    Range, std::enable_if_t<kIsNumber<std::decay_t<decltype(*std::data(
               std::declval<const Range&>()))>>>> = true;
}  // namespace internal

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

  // The elements in place, until the list is next edited. `T` is exactly their
  // C++ type (see value.h), which is a number or `bool`.
  template <typename T>
  ViewOr<absl::Span<const T>> AsSpan() const {
    static_assert(internal::kIsNumber<T>);
    const absl::StatusOr<const void*> first = Numbers(Value(T()).kind());
    if (!first.ok()) return first.status();
    return absl::Span<const T>(static_cast<const T*>(*first), size());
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
  absl::StatusOr<const void*> Numbers(Value::Kind kind) const;

  const internal::Field* field_;
  const internal::Block* message_;
};

// Values are checked and copied as by `MessageRef::Set`.
class ListRef : public ListView {
 public:
  absl::Status Append(const Value& value) const;
  absl::Status Set(size_t index, const Value& value) const;

  // Appends every element of a container, a span or a `ListView`, or after an
  // error none. Numbers of the list's own type are copied in one piece.
  template <typename Range>
  absl::Status AppendAll(const Range& values) const {
    if constexpr (internal::kIsNumberArray<Range>) {
      const Value::Kind kind =
          Value(std::decay_t<decltype(*std::data(values))>()).kind();
      if (TakesUnchecked(kind)) {
        return AppendNumbers(std::data(values), std::size(values));
      }
    }
    absl::Cleanup undo = [this, before = size()] { Truncate(before); };
    for (const auto& value : values) {
      if (absl::Status status = Append(value); !status.ok()) return status;
    }
    std::move(undo).Cancel();
    return absl::OkStatus();
  }
  absl::Status AppendAll(std::initializer_list<Value> values) const {
    return AppendAll<std::initializer_list<Value>>(values);
  }

  // Makes room for `size` elements in all. An empty list has no storage, so it
  // gets the room with the first element that this handle appends.
  absl::Status Reserve(size_t size) const;

  // For a list of messages: a new, empty last element, and an existing one.
  absl::StatusOr<MessageRef> AppendMessage() const;
  absl::StatusOr<MessageRef> Mutable(size_t index) const;

  // Later elements move up.
  absl::Status Erase(size_t index) const;
  absl::Status SwapElements(size_t a, size_t b) const;
  // Removes the elements from `size` on, if there are any.
  void Truncate(size_t size) const;
  void Clear() const;

 private:
  friend struct internal::HandleAccess;

  ListRef(const internal::Field* field, internal::Block* message,
          internal::Root* root)
      : ListView(field, message), root_(root), mutable_message_(message) {}

  bool TakesUnchecked(Value::Kind kind) const;
  absl::Status AppendNumbers(const void* first, size_t count) const;
  // Adds `count` elements, and returns the first for the caller to fill in, or
  // null if the list cannot hold so many.
  char* Extend(size_t count) const;

  internal::Root* root_;
  internal::Block* mutable_message_;
  mutable size_t first_capacity_ = 0;  // What `Reserve` asked of an empty list.
};

inline Value::Value(const ListView& value)
    : Value(Kind::kList, value.message_, value.field_) {}

}  // namespace dynpb

#endif  // DYNPB_LIST_H_
