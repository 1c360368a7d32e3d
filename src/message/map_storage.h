// A map field is a list of entry messages with distinct keys. A small map is
// searched in order. A larger one has an Abseil table from key to position,
// under a hash that input cannot be made to collide in.
//
// To add an entry: make a `NewMessage(field.child(), arena)`, set its key and
// value as any other fields, then call `PutEntry`.

#ifndef DYNPB_SRC_MESSAGE_MAP_STORAGE_H_
#define DYNPB_SRC_MESSAGE_MAP_STORAGE_H_

#include <cstdint>
#include <vector>

#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"

namespace dynpb::internal {

struct MapIndex;

// The slot of a map field. It starts as a list's does, so `ListIn` reads it.
struct Map {
  List* entries;
  MapIndex* index;  // Null while the map is small.
};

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

// `key` points to a value as the key's slot would hold it.
Block* FindEntry(const Block& message, const Field& map, const char* key);
void EraseEntry(Block& message, const Field& map, const char* key);

// Appends the entries to `out`, in the order of their keys.
void AppendSortedEntries(const Field& map, const List& entries,
                         std::vector<const Block*>* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_MAP_STORAGE_H_
