// Finds the required fields that a message lacks.

#ifndef DYNPB_SRC_MESSAGE_REQUIRED_H_
#define DYNPB_SRC_MESSAGE_REQUIRED_H_

#include <string>
#include <vector>

#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/internal/block.h"
#include "src/message/layout.h"

namespace dynpb::internal {

bool LacksOwnRequired(const Layout& layout, const Block& message);

// Whether one message, without its submessages, lacks a required field for now.
// If none that a codec meets does, there is no need for `CheckRequired`.
inline bool MayLackRequired(const Layout& layout, const Block& message) {
  return ABSL_PREDICT_FALSE((layout.required_bits() & ~message.present) != 0) &&
         LacksOwnRequired(layout, message);
}

// The paths of the first 100 that are missing, at any depth.
std::vector<std::string> MissingRequired(const Layout& layout,
                                         const Block& message);

// An error that names the first few, if there are any.
absl::Status CheckRequired(const Layout& layout, const Block& message);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_REQUIRED_H_
