// Finds the required fields that a message lacks.

#ifndef DYNPB_SRC_MESSAGE_REQUIRED_H_
#define DYNPB_SRC_MESSAGE_REQUIRED_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/internal/block.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// If so, the message lacks no required field of its own. If not, it may.
inline bool CoversRequiredBits(const Layout& layout, const Block& message) {
  return ABSL_PREDICT_TRUE((layout.required_bits() & ~message.present) == 0);
}

// How many of `layout.required()` the message has before the first it lacks.
size_t CountRequired(const Layout& layout, const Block& message);
// The same. The next count starts there, unless a field is cleared meanwhile.
size_t CountAndRecordRequired(const Layout& layout, Block& message);

// Whether one message, without its submessages, lacks a required field for now.
// If none that a codec meets does, there is no need for `CheckRequired`.
inline bool MayLackRequired(const Layout& layout, const Block& message) {
  return !CoversRequiredBits(layout, message) &&
         CountRequired(layout, message) != layout.required().size();
}

// The same for a parser. Input can merge into one message any number of times,
// and this doesn't take a step for each required field each time.
inline bool StillLacksRequired(const Layout& layout, Block& message) {
  return !CoversRequiredBits(layout, message) &&
         CountAndRecordRequired(layout, message) != layout.required().size();
}

// The paths of the first 100 that are missing, at any depth.
std::vector<std::string> MissingRequired(const Layout& layout,
                                         const Block& message);

// An error that names the first few, if there are any.
absl::Status CheckRequired(const Layout& layout, const Block& message);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_REQUIRED_H_
