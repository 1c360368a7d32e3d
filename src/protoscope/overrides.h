// Finds the records whose values a parser would replace with later ones.

#ifndef DYNPB_SRC_PROTOSCOPE_OVERRIDES_H_
#define DYNPB_SRC_PROTOSCOPE_OVERRIDES_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/limits.h"
#include "src/base/hash_table.h"

namespace dynpb::internal {

// From the first byte of a record to that of the record that overrides it.
using Overrides = HashMap<const char*, const char*>;

// Follows the parser's rules: the last scalar wins, also across the pieces of a
// submessage; a oneof member displaces another; the last map entry for a key
// wins. Malformed parts, and those deeper than `max_depth`, are passed over.
absl::StatusOr<Overrides> FindOverrides(std::string_view message,
                                        const MessageDescriptor& type,
                                        const Limits& limits);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_OVERRIDES_H_
