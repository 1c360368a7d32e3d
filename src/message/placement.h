// Gives the fields of a type their blocks, slots and presence bits.

#ifndef DYNPB_SRC_MESSAGE_PLACEMENT_H_
#define DYNPB_SRC_MESSAGE_PLACEMENT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dynpb/descriptor.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// The top bit of `present` belongs to no field, so that there is a mask which
// no message covers.
inline constexpr size_t kMaxFieldsInBlock = 63;
inline constexpr uint64_t kNeverPresent = uint64_t{1} << kMaxFieldsInBlock;

// Sets `page`, `page_words`, `offset`, `bit`, `other_bits` and `indirect` in
// `fields`, which are those of `type` in a layout's order. Returns the size of
// a message.
size_t PlaceFields(const MessageDescriptor& type, std::vector<Field>& fields);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_PLACEMENT_H_
