// Gives the fields of a type their blocks, slots and presence bits.

#ifndef DYNPB_SRC_MESSAGE_PLACEMENT_H_
#define DYNPB_SRC_MESSAGE_PLACEMENT_H_

#include <cstddef>
#include <vector>

#include "dynpb/descriptor.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// The top bit of `present` is never set, so a mask with it never matches.
inline constexpr size_t kMaxFieldsInBlock = 63;

// Sets `page`, `page_words`,  `offset`, `bit`, `other_bits` and `indirect` in
// `fields`, which are those of `type` in a layout's order. Returns the size of
// a message.
size_t PlaceFields(const MessageDescriptor& type, std::vector<Field>& fields);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_PLACEMENT_H_
