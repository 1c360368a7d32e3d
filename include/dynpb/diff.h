// Lists where two messages differ.
//
//   absl::StatusOr<std::vector<dynpb::Difference>> differences =
//       dynpb::Diff(before, after);
//   for (const auto& each : *differences) std::cout << each << "\n";
//
//   note: "fragile" -> "heavy"
//   lines[2]: (unset) -> { sku: "tea" }
//   stock["apples"]: 3 -> (unset)
//   detail.[shop.Customer].id: 7 -> 8
//
// Any number of threads may call at once, under the rules of dynamic_message.h.

#ifndef DYNPB_DIFF_H_
#define DYNPB_DIFF_H_

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "dynpb/compare.h"
#include "dynpb/message_view.h"

namespace dynpb {

struct DiffOptions : CompareOptions {
  // Shows a `debug_redact` field that differs as one difference of the whole
  // field, with `[REDACTED]` for its values, and hides what `DebugString` does.
  bool redact = true;

  // Stops after so many.
  size_t max_differences = SIZE_MAX;
};

// Each string is one line of UTF-8 without control characters.
struct Difference {
  // Field names joined by dots, with a list's index or a map's key in brackets.
  // An extension, and the type of an `Any`'s payload, is its full name in
  // brackets. A message's unknown fields are `(unknown)`. Two `Any`s of
  // different types differ as a whole, so for the outermost message the path is
  // empty.
  std::string path;

  // The value on each side as `Value::DebugString` prints it, or nothing where
  // that side lacks the field, the element or the entry. A singular field
  // without presence is never lacking: it is zero.
  std::optional<std::string> before;
  std::optional<std::string> after;

  // In the form that is shown above.
  friend std::ostream& operator<<(std::ostream& out, const Difference& each);
};

// The differences in order of field number, index and key. There are none
// exactly when `Equals` is true, and it fails where `Equals` does. The result
// counts towards the memory limits.
absl::StatusOr<std::vector<Difference>> Diff(MessageView before,
                                             MessageView after,
                                             const DiffOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_DIFF_H_
