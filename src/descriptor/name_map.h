// Hash tables keyed by the names and numbers in a schema.

#ifndef DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_
#define DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "src/base/hash_table.h"
#include "src/base/keyed_hash.h"

namespace dynpb::internal {

// A schema could bring names that collide under Abseil's hash or the standard
// one.
struct NameHash {
  size_t operator()(std::string_view name) const {
    return KeyedHash::ForProcess()(name);
  }
};

template <typename Value>
using NameMap = HashMap<std::string_view, Value, NameHash>;
using NameSet = HashSet<std::string_view, NameHash>;

// For a number or a name, alone or with what it belongs to.
struct SchemaHash {
  size_t operator()(int32_t number) const { return Of(number); }
  template <typename Owner, typename Key>
  size_t operator()(const std::pair<Owner, Key>& key) const {
    return KeyedHash::ForProcess()(Of(key.first) ^ 3 * Of(key.second));
  }

 private:
  static uint64_t Of(int64_t number) {
    return KeyedHash::ForProcess()(static_cast<uint64_t>(number));
  }
  static uint64_t Of(std::string_view name) { return NameHash()(name); }
  static uint64_t Of(const void* owner) {
    return Of(reinterpret_cast<intptr_t>(owner));
  }
};

template <typename Value>
using NumberMap = HashMap<int32_t, Value, SchemaHash>;
template <typename Owner, typename Key, typename Value>
using MemberMap = HashMap<std::pair<Owner, Key>, Value, SchemaHash>;
template <typename Owner, typename Key>
using MemberSet = HashSet<std::pair<Owner, Key>, SchemaHash>;

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_
