// Hash tables keyed by the names in a schema.

#ifndef DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_
#define DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_

#include <cstddef>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"
#include "src/wire/absl_view.h"

namespace dynpb::internal {

// Where `absl::string_view` is a class of its own, Abseil would hash the
// standard one with `std::hash`, for which a schema could bring collisions.
struct NameHash {
  size_t operator()(std::string_view name) const {
    return absl::Hash<absl::string_view>()(ToAbsl(name));
  }
};

template <typename Value>
using NameMap = absl::flat_hash_map<std::string_view, Value, NameHash>;
using NameSet = absl::flat_hash_set<std::string_view, NameHash>;

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_DESCRIPTOR_NAME_MAP_H_
