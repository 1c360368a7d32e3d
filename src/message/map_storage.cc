#include "src/message/map_storage.h"

#include <algorithm>
#include <cstddef>
#include <new>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "src/base/keyed_hash.h"
#include "src/message/cell.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"

namespace dynpb::internal {

// The slot of a key, as a thing to look for.
struct MapKeySlot {
  const char* slot;
};

// Compares and hashes the keys of one map.
class MapKeyTraits {
 public:
  explicit MapKeyTraits(const Field& key)
      : offset_(key.offset), size_(key.value_size) {}

  MapKeySlot Of(const Block& entry) const { return {entry.at(offset_)}; }

  bool Equal(MapKeySlot a, MapKeySlot b) const {
    return are_strings() ? StringIn(a.slot) == StringIn(b.slot)
                         : Bits(a) == Bits(b);
  }
  size_t Hash(MapKeySlot key, const KeyedHash& hash) const {
    return are_strings() ? hash(StringIn(key.slot)) : hash(Bits(key));
  }

 private:
  bool are_strings() const { return size_ == sizeof(StoredString); }
  uint64_t Bits(MapKeySlot key) const {
    if (size_ == 8) return Load<uint64_t>(key.slot);
    return size_ == 4 ? Load<uint32_t>(key.slot) : Load<uint8_t>(key.slot);
  }

  uint16_t offset_;
  uint8_t size_;
};

// The table holds positions in the list of entries. This is its hash and its
// equality, which go by the keys at those positions.
class ByMapKey {
 public:
  using is_transparent = void;

  ByMapKey(const Map& map, MapKeyTraits keys)
      : map_(&map), hash_(&KeyedHash::ForProcess()), keys_(keys) {}

  template <typename A>
  size_t operator()(A a) const {
    return keys_.Hash(KeyAt(a), *hash_);
  }
  template <typename A, typename B>
  bool operator()(A a, B b) const {
    return keys_.Equal(KeyAt(a), KeyAt(b));
  }

 private:
  static MapKeySlot KeyAt(MapKeySlot key) { return key; }
  MapKeySlot KeyAt(uint32_t position) const {
    return keys_.Of(*map_->entries->data<Block*>()[position]);
  }

  const Map* map_;  // A slot, so it never moves.
  const KeyedHash* hash_;
  MapKeyTraits keys_;
};

struct MapIndex {
  MapIndex(size_t size, const ByMapKey& by_key, Arena& arena)
      : positions(size, by_key, by_key, ArenaAllocator<uint32_t>(&arena)) {}

  absl::flat_hash_set<uint32_t, ByMapKey, ByMapKey, ArenaAllocator<uint32_t>>
      positions;
};

namespace {

// Of a new index, whose table has 63 places.
constexpr size_t kNewIndexCost = sizeof(MapIndex) + 512;

std::optional<uint32_t> Search(const List& entries, MapKeyTraits keys,
                               MapKeySlot key) {
  for (uint32_t i = 0; i < entries.size; ++i) {
    if (keys.Equal(keys.Of(*entries.data<Block*>()[i]), key)) return i;
  }
  return std::nullopt;
}

std::optional<uint32_t> Position(const Map& map, MapKeyTraits keys,
                                 MapKeySlot key) {
  if (!map.is_indexed()) return Search(*map.entries, keys, key);
  const auto found = map.index->positions.find(key);
  if (found == map.index->positions.end()) return std::nullopt;
  return *found;
}

void BuildIndex(Map& map, MapKeyTraits keys, Arena& arena) {
  map.index = new (arena.Allocate(sizeof(MapIndex)))
      MapIndex(Map::kLargestUnindexed * 3, ByMapKey(map, keys), arena);
  for (uint32_t i = 0; i < map.entries->size; ++i) {
    map.index->positions.insert(i);
  }
}

void SetDefaults(const Layout& layout, Block& entry, Arena& arena) {
  for (const Field& field : layout.fields()) {
    if ((entry.present & field.bit) != 0) continue;
    const Cell cell = field.is_message()
                          ? Cell::Of(&NewMessage(field.child(), arena))
                          : Cell::Default(field);
    CopyValue(field, cell.slot(), Claim(entry, field));
  }
}

// Puts `entry` in a map that has an index, and room for one more.
Put PutIndexed(Map& map, Block& entry) {
  List& entries = *map.entries;
  entries.data<Block*>()[entries.size] = &entry;
  const auto [position, added] = map.index->positions.insert(entries.size);
  if (added) {
    ++entries.size;
    return Put::kAdded;
  }
  entries.data<Block*>()[*position] = &entry;
  return Put::kReplaced;
}

}  // namespace

Put PutEntry(Block& message, const Field& map, Block& entry, Arena& arena) {
  const Layout& layout = map.child();
  if (ABSL_PREDICT_FALSE(entry.present != 0b11)) {
    SetDefaults(layout, entry, arena);
  }
  entry.extras = nullptr;

  Block& block = BlockFor(message, map, arena);
  Map& slot = Map::In(block.at(map.offset));
  const MapKeyTraits keys(layout.fields()[0]);
  const MapKeySlot key = keys.Of(entry);
  const bool present = (block.present & map.bit) != 0;
  if (!present || !slot.is_indexed()) {
    const uint64_t bit = FilterBit(layout.fields()[0], key.slot);
    const uint64_t filter = present ? slot.filter : 0;
    if ((filter & bit) != 0) {
      if (const auto position = Search(*slot.entries, keys, key)) {
        slot.entries->data<Block*>()[*position] = &entry;
        return Put::kReplaced;
      }
    }
    if (!present || slot.entries->size < Map::kLargestUnindexed) {
      List* entries = ReserveList(block, map, 1, arena);
      entries->data<Block*>()[entries->size++] = &entry;
      slot.filter = filter | bit;
      return Put::kAdded;
    }
  }
  // The list and the index must grow together, or not at all.
  arena.MakeRoom(PutCost(message, map));
  const bool was_indexed = slot.is_indexed();
  if (ReserveList(block, map, 1, arena) == nullptr) return Put::kFull;
  if (!was_indexed) BuildIndex(slot, keys, arena);
  GrowIfFull(slot.index->positions, arena);
  return PutIndexed(slot, entry);
}

size_t PutCost(const Block& message, const Field& map) {
  const size_t list_cost = ReserveCost(message, map, 1);
  const char* slot = FindSlot(message, map);
  if (slot == nullptr) return list_cost;
  const Map& stored = Map::In(slot);
  if (stored.is_indexed())
    return list_cost + GrowthCost(stored.index->positions);
  return list_cost +
         (stored.entries->size == Map::kLargestUnindexed ? kNewIndexCost : 0);
}

Block* FindEntry(const Block& message, const Field& map, const char* key) {
  const char* slot = FindSlot(message, map);
  if (slot == nullptr) return nullptr;
  const auto position =
      Position(Map::In(slot), MapKeyTraits(KeyField(map)), MapKeySlot{key});
  return position ? ListIn(slot).data<Block*>()[*position] : nullptr;
}

void EraseEntry(Block& message, const Field& map, const char* key) {
  const char* slot = FindSlot(message, map);
  if (slot == nullptr) return;
  const auto position =
      Position(Map::In(slot), MapKeyTraits(KeyField(map)), MapKeySlot{key});
  if (!position) return;

  // The last entry takes the place of the erased one.
  List& entries = ListIn(slot);
  MapIndex* index = Map::In(slot).is_indexed() ? Map::In(slot).index : nullptr;
  const uint32_t last = --entries.size;
  if (index != nullptr) {
    index->positions.erase(*position);
    index->positions.erase(last);
  }
  entries.data<Block*>()[*position] = entries.data<Block*>()[last];
  if (index != nullptr && *position != last) index->positions.insert(*position);
  if (entries.size == 0) ClearField(message, map);
}

void AppendSortedEntries(const Field& map, const List& entries,
                         std::vector<const Block*>* out) {
  const auto all = entries.elements<Block*>();
  const auto first = out->insert(out->end(), all.begin(), all.end());
  const Field& key = KeyField(map);
  const auto sort_by = [&](auto read) {
    std::sort(first, out->end(), [&](const Block* a, const Block* b) {
      return read(a->at(key.offset)) < read(b->at(key.offset));
    });
  };
  if (key.is_string()) return sort_by(&StringIn);
  // Flipping the sign bit orders signed numbers as unsigned ones.
  using Rank = uint64_t (*)(const char*);
  sort_by(VisitType(key.type, [](auto traits) -> Rank {
    using T = typename decltype(traits)::Type;
    if constexpr (std::is_integral_v<T>) {
      return [](const char* slot) {
        return static_cast<uint64_t>(Load<T>(slot)) ^
               uint64_t { std::is_signed_v<T> } << 63;
      };
    } else {
      return nullptr;  // Not the type of a key.
    }
  }));
}

}  // namespace dynpb::internal
