// Merges and copies messages, however deep, on a bounded stack.

#ifndef DYNPB_SRC_MESSAGE_MERGE_H_
#define DYNPB_SRC_MESSAGE_MERGE_H_

#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// Merges `from` into `to`, which is on `arena`. Neither contains the other.
// Returns false, part way, if a list would pass `List::kMaxSize`.
[[nodiscard]] bool Merge(const Layout& layout, const Block& from, Block& to,
                         Arena& arena);

// Copies `from` into `to`, which is empty and on `arena`.
void CopyInto(const Layout& layout, const Block& from, Block& to, Arena& arena);

// A copy of `from` on `arena`, where the original may be too.
Block& Clone(const Layout& layout, const Block& from, Arena& arena);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_MERGE_H_
