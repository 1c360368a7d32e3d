// Compares messages, however deep, without recursion.

#ifndef DYNPB_SRC_MESSAGE_EQUALITY_H_
#define DYNPB_SRC_MESSAGE_EQUALITY_H_

#include "dynpb/internal/block.h"
#include "src/message/layout.h"

namespace dynpb::internal {

// By the rules of `MessageView`'s `operator==`.
bool Equal(const Layout& layout, const Block& a, const Block& b);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_EQUALITY_H_
