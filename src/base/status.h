// How every layer makes and passes on a `Status`.

#ifndef DYNPB_SRC_WIRE_ERRORS_H_
#define DYNPB_SRC_WIRE_ERRORS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "dynpb/limits.h"
#include "src/wire/absl_view.h"

#define DYNPB_RETURN_IF_ERROR(expression)                                     \
  do {                                                                        \
    if (absl::Status failed = (expression); ABSL_PREDICT_FALSE(!failed.ok())) \
      return failed;                                                          \
  } while (false)

// Moves the value of a `StatusOr` into `target`, which may be a declaration.
#define DYNPB_ASSIGN_OR_RETURN(target, expression) \
  DYNPB_ASSIGN_VIA(DYNPB_PASTE(result_, __LINE__), target, expression)
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations.
#define DYNPB_ASSIGN_VIA(result, target, expression)                       \
  auto result = (expression);                                              \
  if (ABSL_PREDICT_FALSE(!result.ok())) return std::move(result).status(); \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define DYNPB_PASTE(a, b) DYNPB_PASTE_EXPANDED(a, b)
#define DYNPB_PASTE_EXPANDED(a, b) a##b

namespace dynpb::internal {

// An `InvalidArgument` error of the joined pieces.
template <typename... Pieces>
ABSL_ATTRIBUTE_COLD absl::Status Invalid(const Pieces&... pieces) {
  return absl::InvalidArgumentError(Cat(pieces...));
}

// `status` with "`where`: " before its message.
absl::Status At(std::string_view where, const absl::Status& status);

// A stranger's text in double quotes, escaped and cut short, for an error.
std::string Quoted(std::string_view text, size_t most = 100);
// The same for a file's path, which is of no use without its end.
inline std::string QuotedPath(std::string_view path) {
  return Quoted(path, 1024);
}

// The size limit in force: `max_message_bytes`, or the format's own.
inline size_t MaxMessageBytes(const Limits& limits) {
  return std::min(limits.max_message_bytes, Limits().max_message_bytes);
}

// The memory that a parse of `input_size` bytes may take.
inline size_t MemoryBudget(const Limits& limits, size_t input_size) {
  // Far beyond any machine, and low enough that sums with it cannot wrap.
  constexpr size_t kUnlimited = SIZE_MAX / 2;
  size_t budget = 0;
  if (__builtin_mul_overflow(limits.max_memory_per_input_byte, input_size,
                             &budget) ||
      __builtin_add_overflow(budget, limits.max_memory_bytes, &budget)) {
    return kUnlimited;
  }
  return std::min(budget, kUnlimited);
}

// The `ResourceExhausted` errors of the limits that all formats share.
absl::Status TooDeep(int max_depth);
absl::Status TooLarge(const Limits& limits);
absl::Status TooMuchMemory(size_t budget);
// For what only many merges into one message can bring about.
absl::Status TooManyElements();

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_ERRORS_H_
