// Meters the stack that a call takes.

#ifndef DYNPB_TESTS_SUPPORT_STACK_H_
#define DYNPB_TESTS_SUPPORT_STACK_H_

#include <cstddef>

#include "absl/base/config.h"
#include "absl/functional/function_ref.h"

namespace dynpb::test {

// What docs/limits.md promises for every call with the default limits. Frames
// are several times larger without optimization, or under a sanitizer.
#if defined(NDEBUG) && defined(__OPTIMIZE__) && \
    !defined(ABSL_HAVE_ADDRESS_SANITIZER)
inline constexpr size_t kMostStack = size_t{128} << 10;
#else
inline constexpr size_t kMostStack = size_t{768} << 10;
#endif

// Runs `call` on a new thread, and returns the most bytes of stack that it
// used.
size_t MeasureStack(absl::FunctionRef<void()> call);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_STACK_H_
