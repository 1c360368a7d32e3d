// Abseil's hash tables, made to survive a failed allocation.
//
// Abseil's own note their new capacity before they allocate it, so after a
// `bad_alloc` their destructor frees what they don't own. These grow by moving
// into a new table. Making a key or a value in one must not throw, so move in
// what owns memory. Erase only where nothing is added afterwards.

#ifndef DYNPB_SRC_BASE_HASH_TABLE_H_
#define DYNPB_SRC_BASE_HASH_TABLE_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"

namespace dynpb::internal {

template <typename Table>
class SafelyGrowing : public Table {
 public:
  using typename Table::key_type;
  using typename Table::value_type;

  SafelyGrowing() = default;
  explicit SafelyGrowing(size_t expected_size) { reserve(expected_size); }

  void reserve(size_t size) {
    if (size == 0 || Holds(size)) return;
    Table larger(size + size / 7 + 2);
    larger.merge(*this);
    Table::swap(larger);
  }

  auto insert(value_type value) {
    if constexpr (std::is_same_v<key_type, value_type>) {
      MakeRoomFor(value);
    } else {
      MakeRoomFor(value.first);
    }
    return Table::insert(std::move(value));
  }
  template <typename... Arguments>
  auto emplace(Arguments&&... arguments) {
    return insert(value_type(std::forward<Arguments>(arguments)...));
  }

  // For a map.
  template <typename... Arguments>
  auto try_emplace(key_type key, Arguments&&... arguments) {
    MakeRoomFor(key);
    return Table::try_emplace(std::move(key),
                              std::forward<Arguments>(arguments)...);
  }
  auto& operator[](key_type key) {
    return try_emplace(std::move(key)).first->second;
  }

 private:
  // Abseil fills seven eighths of a table.
  bool Holds(size_t size) const {
    return size < this->capacity() - this->capacity() / 8;
  }

  // As in Abseil, only a new key moves the elements.
  void MakeRoomFor(const key_type& key) {
    const size_t size = this->size() + 1;
    if (!Holds(size) && !this->contains(key)) reserve(size);
  }
};

// `Hashing` is a hash, and perhaps an equality.
template <typename Key, typename Value, typename... Hashing>
using HashMap = SafelyGrowing<absl::flat_hash_map<Key, Value, Hashing...>>;
template <typename Key, typename... Hashing>
using HashSet = SafelyGrowing<absl::flat_hash_set<Key, Hashing...>>;

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_HASH_TABLE_H_
