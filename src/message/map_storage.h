// A map field is a list of entry messages with distinct keys. A small map is
// searched in order. A larger one has an Abseil table from key to position,
// under a hash that input cannot be made to collide in.
//
// To add an entry: make a `NewMessage(field.child(), arena)`, set its key and
// value as any other fields, then call `PutEntry`.

#ifndef DYNPB_SRC_MESSAGE_MAP_STORAGE_H_
#define DYNPB_SRC_MESSAGE_MAP_STORAGE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dynpb/internal/block.h"
#include "src/base/unaligned.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"

namespace dynpb::internal {

struct MapIndex;

// The slot of a map field. It starts as a list's does, so `ListIn` reads it.
struct Map {
  // A search of up to this many keys costs less than hashing does.
  static constexpr size_t kLargestUnindexed = 16;

  // A map's slot is aligned for one, and is used as nothing else.
  static Map& In(char* slot) { return *reinterpret_cast<Map*>(slot); }
  static const Map& In(const char* slot) {
    return *reinterpret_cast<const Map*>(slot);
  }

  bool is_indexed() const { return entries->capacity > kLargestUnindexed; }

  List* entries;
  union {
    MapIndex* index;
    // Until there is an index: has the `FilterBit` of every key, so that most
    // new keys are known to be new without a search.
    uint64_t filter;
  };
};

// `slot` holds a value of `key`. Keys that agree only cost a search.
inline uint64_t FilterBit(const Field& key, const char* slot) {
  size_t hash = static_cast<uint8_t>(*slot);
  if (key.value_size == sizeof(StoredString)) {
    const auto text = Load<StoredString>(slot);
    hash = text.size == 0 ? 0
                          : 5 * text.size + 3 * text.data[text.size / 2] +
                                text.data[text.size - 1];
  }
  return uint64_t{1} << hash % 64;
}

inline const Field& KeyField(const Field& map) {
  return map.child().fields()[0];
}
inline const Field& ValueField(const Field& map) {
  return map.child().fields()[1];
}

enum class Put : uint8_t {
  kAdded,
  kReplaced,  // An entry with the same key was there, and is gone.
  kFull,      // The map has `List::kMaxSize` entries, and is unchanged.
};

// Makes `entry` the map's entry for its key. If it lacks a key or a value, it
// gets the default. Its unknown fields are dropped.
Put PutEntry(Block& message, const Field& map, Block& entry, Arena& arena);

// The most bytes that `PutEntry` takes from the arena, but for a default value.
size_t PutCost(const Block& message, const Field& map);

// `key` points to a value as the key's slot would hold it.
Block* FindEntry(const Block& message, const Field& map, const char* key);
void EraseEntry(Block& message, const Field& map, const char* key);

// Appends the entries to `out`, in the order of their keys.
void AppendSortedEntries(const Field& map, const List& entries,
                         std::vector<const Block*>* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_MAP_STORAGE_H_
