// For steps that a test or a fuzzer cannot go on without. A failure ends the
// program, and says what failed and where.

#ifndef DYNPB_TESTS_SUPPORT_MUST_H_
#define DYNPB_TESTS_SUPPORT_MUST_H_

#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace dynpb::test {

// As a default argument, the place of the call.
struct Caller {
  static Caller Here(const char* file = __builtin_FILE(),
                     int line = __builtin_LINE()) {
    return {file, line};
  }

  const char* file;
  int line;
};

[[noreturn]] void Die(std::string_view why, Caller caller = Caller::Here());

inline void Must(const absl::Status& status, Caller caller = Caller::Here()) {
  if (!status.ok()) Die(status.ToString(), caller);
}

template <typename T>
T ValueOf(absl::StatusOr<T> result, Caller caller = Caller::Here()) {
  Must(result.status(), caller);
  return *std::move(result);
}

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_MUST_H_
