// Counts the work of a call, with no clock.

#ifndef DYNPB_TESTS_LIMITS_WORK_H_
#define DYNPB_TESTS_LIMITS_WORK_H_

#include <cstddef>
#include <functional>

#include "absl/functional/function_ref.h"
#include "gtest/gtest.h"

namespace dynpb::test {

// `prepare(size)` makes an input, and returns the work to do on it. Ten times
// the size may take about ten times the heap and, where the test runs under
// callgrind, about ten times the instructions.
testing::AssertionResult GrowsLinearly(
    absl::FunctionRef<std::function<void()>(size_t size)> prepare);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_LIMITS_WORK_H_
