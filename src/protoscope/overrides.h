// Finds the records whose values a parser would replace with later ones.

#ifndef DYNPB_SRC_PROTOSCOPE_OVERRIDES_H_
#define DYNPB_SRC_PROTOSCOPE_OVERRIDES_H_

#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// From the first byte of a record to that of the record that overrides it.
using Overrides = absl::flat_hash_map<const char*, const char*>;

// Follows the parser's rules: the last scalar wins, also across the pieces of a
// submessage; a oneof member displaces another; the last map entry for a key
// wins. Malformed parts, and those deeper than `max_depth`, are passed over.
Overrides FindOverrides(std::string_view message, const MessageDescriptor& type,
                        int max_depth);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_OVERRIDES_H_
