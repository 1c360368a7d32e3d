// The parts that most messages lack: unknown fields, and the sparse field map.
//
// The sparse map holds extensions, and the fields of a very wide type that
// don't fit in the message itself. Its values are pages: blocks like a message,
// each with the slots of a few neighbouring fields.

#ifndef DYNPB_SRC_MESSAGE_EXTRAS_H_
#define DYNPB_SRC_MESSAGE_EXTRAS_H_

#include <string_view>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"

namespace dynpb::internal {

struct SparseMap;

struct Extras {
  List* unknown = nullptr;  // Of bytes: well-formed records.
  SparseMap* sparse = nullptr;
};

inline std::string_view UnknownFields(const Block& message) {
  if (message.extras == nullptr || message.extras->unknown == nullptr)
    return {};
  const List& bytes = *message.extras->unknown;
  return {bytes.data<char>(), bytes.size};
}

// Returns false, and changes nothing, if they would pass `List::kMaxSize`.
[[nodiscard]] bool AppendUnknownFields(Block& message, std::string_view records,
                                       Arena& arena);

inline void ClearUnknownFields(Block& message) {
  if (message.extras != nullptr) message.extras->unknown = nullptr;
}

inline bool HasPages(const Block& message) {
  return message.extras != nullptr && message.extras->sparse != nullptr;
}

// The page of a field whose `page` is not 0, or null if it was never made.
Block* FindPage(const Block& message, const Field& field);

// The block of an `indirect` field, which is about to be set. Its page is made
// if need be, and a member of its oneof in another block is cleared.
Block& IndirectBlockFor(Block& message, const Field& field, Arena& arena);

// The member of an `indirect` oneof that was set last, or null. It may have
// been cleared since.
const Field* LastMemberSet(const Block& message, const OneofDescriptor& oneof);

// The present fields and their slots, by number.
using FieldSlots =
    absl::InlinedVector<std::pair<const Field*, const char*>, 16>;
FieldSlots SortedFields(const Layout& layout, const Block& message);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_EXTRAS_H_
