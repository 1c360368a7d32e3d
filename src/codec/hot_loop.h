// How the loops of the parser and the serializer are compiled.

#ifndef DYNPB_SRC_CODEC_HOT_LOOP_H_
#define DYNPB_SRC_CODEC_HOT_LOOP_H_

#include "absl/base/attributes.h"

// Marks a function whose state must stay in general registers. Wherever two
// members are stored side by side, g++ may hold both in one vector register for
// the whole loop, and then unpacks them at every step, which costs a fifth.
#if defined(__GNUC__) && !defined(__clang__)
#define DYNPB_HOT_LOOP \
  ABSL_ATTRIBUTE_NOINLINE __attribute__((optimize("no-tree-slp-vectorize")))
#else
#define DYNPB_HOT_LOOP ABSL_ATTRIBUTE_NOINLINE
#endif

// Marks a part of such a function.
#define DYNPB_STEP ABSL_ATTRIBUTE_ALWAYS_INLINE

namespace dynpb::internal {

// `a == b`, which the compiler cannot join with other tests of `a` in a jump
// table. A few branches find a common case sooner than an indirect jump does.
template <typename T>
DYNPB_STEP inline bool BranchIfEqual(T& a, T b) {
  asm("" : "+r"(a));
  return a == b;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_HOT_LOOP_H_
