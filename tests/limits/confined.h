// Tests that run on the stack that docs/limits.md promises, under caps on
// memory and processor time. Passing a cap ends the program.

#ifndef DYNPB_TESTS_LIMITS_CONFINED_H_
#define DYNPB_TESTS_LIMITS_CONFINED_H_

#include <cstddef>

#include "absl/base/config.h"
#include "gtest/gtest.h"

#define CONFINED_TEST(suite, name)                \
  void suite##name();                             \
  TEST(suite, name) { RunConfined(suite##name); } \
  void suite##name()

namespace dynpb::test {

// A sanitizer needs more stack and time, and maps terabytes for itself.
#if defined(ABSL_HAVE_ADDRESS_SANITIZER) || defined(ABSL_HAVE_THREAD_SANITIZER)
inline constexpr bool kSanitized = true;
#else
inline constexpr bool kSanitized = false;
#endif

inline constexpr size_t kMiB = size_t{1} << 20;
inline constexpr size_t kGiB = size_t{1} << 30;

// A sanitizer looks for other faults than growth, so it gets smaller inputs.
constexpr size_t Scaled(size_t count) {
  return kSanitized ? count / 20 : count;
}

void RunConfined(void (*body)());

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_LIMITS_CONFINED_H_
