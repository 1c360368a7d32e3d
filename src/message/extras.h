// The parts that most messages lack: unknown fields, and the sparse field map.
//
// The sparse map holds the extensions, and the fields of a very wide type, that
// don't fit in the message itself. Its values are pages: blocks like a message,
// each with the slots of some neighbouring fields.

#ifndef DYNPB_SRC_MESSAGE_EXTRAS_H_
#define DYNPB_SRC_MESSAGE_EXTRAS_H_

#include <array>
#include <cstdint>
#include <new>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"

namespace dynpb::internal {

struct Page {
  const Field* first;  // Bit `i` of the block is that of `first[i]`.
  Block block;         // Its slots follow.
};

struct SparseMap {
  struct Tables;

  // Few types have more pages than these, which are found without hashing.
  std::array<Page*, 4> first_pages = {};
  // Of the first `indirect` oneof that was set. Those of others are in
  // `tables`.
  const Field* last_member = nullptr;
  Tables* tables = nullptr;
  // At least this many of the layout's first required fields are present.
  size_t required_seen = 0;
};

struct Extras {
  // Well-formed records. Without capacity they are only borrowed.
  const char* unknown = nullptr;
  uint32_t unknown_size = 0;
  uint32_t unknown_capacity = 0;
  SparseMap* sparse = nullptr;
};

inline Extras& MutableExtras(Block& message, Arena& arena) {
  if (message.extras == nullptr) {
    message.extras = new (arena.Allocate(sizeof(Extras))) Extras();
  }
  return *message.extras;
}

// Unknown fields --------------------------------------------------------------

inline std::string_view UnknownFields(const Block& message) {
  if (message.extras == nullptr) return {};
  return {message.extras->unknown, message.extras->unknown_size};
}

// Replaces them with `records`, which are under 2 GiB and last as long as the
// message.
inline void BorrowUnknownFields(Block& message, std::string_view records,
                                Arena& arena) {
  Extras& extras = MutableExtras(message, arena);
  extras = {records.data(), static_cast<uint32_t>(records.size()), 0,
            extras.sparse};
}

// Returns false, and changes nothing, if they would reach 4 GiB.
[[nodiscard]] bool AppendUnknownFields(Block& message, std::string_view records,
                                       Arena& arena);

// The most bytes that appending `size` bytes of records takes from the arena.
size_t AppendUnknownCost(const Block& message, size_t size);

inline void ClearUnknownFields(Block& message) {
  if (message.extras != nullptr)
    *message.extras = {nullptr, 0, 0, message.extras->sparse};
}

// The sparse map --------------------------------------------------------------

inline bool HasPages(const Block& message) {
  return message.extras != nullptr && message.extras->sparse != nullptr;
}

// The page of a field whose `page` is not 0, or null if it was never made.
Block* FindPage(const Block& message, const Field& field);

// The block of an `indirect` field, which is about to be set. Its page is made
// if need be, and a member of its oneof in another block is cleared.
Block& IndirectBlockFor(Block& message, const Field& field, Arena& arena);

// The most bytes that this takes from the arena.
size_t IndirectCost(const Block& message, const Field& field);

// The member of an `indirect` oneof that was set last, or null. It may have
// been cleared since.
const Field* LastMemberSet(const Block& message, const OneofDescriptor& oneof);

// Fields of one block: `first[i]` for each bit `i`.
struct FieldSet {
  const Field* first;
  uint64_t bits;
  const Block* block;
};
using FieldSets = absl::InlinedVector<FieldSet, 8>;

// All present fields of a message that `HasPages`, by number.
FieldSets SortedFields(const Layout& layout, const Block& message);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_EXTRAS_H_
