// Reads and edits a map field.
//
//   dynpb::MapRef stock = shop.MutableMap("stock").value();
//   absl::Status status = stock.Set("apples", 3);
//   int32_t apples = stock.Get<int32_t>("apples").value_or(0);
//   for (auto [key, value] : shop.GetMap("stock").value()) Use(key, value);
//
// A handle follows the field through every edit, and is valid as long as a
// handle to its message. Removing an entry invalidates iterators. The order of
// entries is unspecified.

#ifndef DYNPB_MAP_H_
#define DYNPB_MAP_H_

#include <cstddef>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/internal/index_iterator.h"
#include "dynpb/message_ref.h"
#include "dynpb/value.h"
#include "dynpb/view_or.h"

namespace dynpb {

// Keys and values are checked as by `MessageRef::Set`, here and in `MapRef`.
class MapView {
 public:
  using value_type = std::pair<Value, Value>;
  using const_iterator = internal::IndexIterator<MapView, value_type>;

  const FieldDescriptor& field() const;
  size_t size() const;
  bool empty() const { return size() == 0; }

  // Returns `NotFound` if there is no entry for `key`.
  template <typename T>
  absl::StatusOr<T> Get(const Value& key) const {
    const absl::StatusOr<Value> value = Find(key);
    if (!value.ok()) return value.status();
    return value->As<T>();
  }
  absl::StatusOr<bool> Has(const Value& key) const;

  const_iterator begin() const { return {*this, 0}; }
  const_iterator end() const { return {*this, size()}; }

 private:
  friend class MapRef;
  friend class Value;
  friend const_iterator;
  friend struct internal::HandleAccess;

  MapView(const internal::Field* field, const internal::Block* message)
      : field_(field), message_(message) {}

  absl::StatusOr<Value> Find(const Value& key) const;
  value_type ElementAt(size_t index) const;

  const internal::Field* field_;
  const internal::Block* message_;
};

class MapRef : public MapView {
 public:
  // Adds the entry, or replaces its value.
  absl::Status Set(const Value& key, const Value& value) const;

  // For a map of messages: the value for `key`, added empty if there was none.
  absl::StatusOr<MessageRef> Mutable(const Value& key) const;

  // It is no error if there is no entry for `key`.
  absl::Status Erase(const Value& key) const;
  void Clear() const;

 private:
  friend struct internal::HandleAccess;

  MapRef(const internal::Field* field, internal::Block* message,
         internal::Root* root)
      : MapView(field, message), root_(root), mutable_message_(message) {}

  internal::Root* root_;
  internal::Block* mutable_message_;
};

inline Value::Value(const MapView& value)
    : Value(Kind::kMap, value.message_, value.field_) {}

}  // namespace dynpb

#endif  // DYNPB_MAP_H_
