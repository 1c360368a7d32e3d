// The built-in messages, for an `Any` whose schema doesn't import its type.

#ifndef DYNPB_SRC_COMPILER_BUILTIN_TYPES_H_
#define DYNPB_SRC_COMPILER_BUILTIN_TYPES_H_

#include "dynpb/descriptor.h"

namespace dynpb::internal {

// Lets the layers below find them through `pool`. They are in one pool of their
// own, which is loaded when one is first asked for, and never freed.
void OfferBuiltinTypes(DescriptorPool& pool);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_BUILTIN_TYPES_H_
