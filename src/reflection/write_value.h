// From a caller's `Value` to what a slot holds. Every setter's checks are here.

#ifndef DYNPB_SRC_REFLECTION_WRITE_VALUE_H_
#define DYNPB_SRC_REFLECTION_WRITE_VALUE_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/internal/block.h"
#include "dynpb/message_view.h"
#include "dynpb/value.h"
#include "src/message/arena.h"
#include "src/message/cell.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// `value` as one value of `field`. It still points to the caller's string or
// message, and serves to look up a key.
absl::StatusOr<Cell> Convert(const Field& field, const Value& value);

// The same, with a copy on `arena` of what it points to.
absl::StatusOr<Cell> ConvertAndCopy(const Field& field, const Value& value,
                                    Arena& arena);

// A new entry for the map. Without a `value`, `PutEntry` gives it the default.
absl::StatusOr<Block*> NewEntry(const Field& map, const Value& key,
                                const Value* value, Arena& arena);

// Replaces the whole field: one value, a list or a map.
absl::Status SetField(Block& message, const Field& field, const Value& value,
                      Arena& arena);

// The error for a list or a map that is full.
absl::Status TooLong(const Field& field);

absl::Status InsertEntry(Block& message, const Field& map, Block& entry,
                         Arena& arena);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_WRITE_VALUE_H_
