// Hash tables keyed by the names in a schema.

#ifndef DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_
#define DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_

#include <cstddef>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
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
using NameMap = absl::flat_hash_map<std::string_view, Value, NameHash>;
using NameSet = absl::flat_hash_set<std::string_view, NameHash>;

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_
