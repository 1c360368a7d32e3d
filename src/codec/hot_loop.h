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

#endif  // DYNPB_SRC_CODEC_HOT_LOOP_H_
