// How every layer makes and passes on a `Status`.

#ifndef DYNPB_SRC_BASE_STATUS_H_
#define DYNPB_SRC_BASE_STATUS_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "src/base/absl_view.h"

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

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_STATUS_H_
