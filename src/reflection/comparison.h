// Walks two messages side by side, for `Equals` and `Diff`.

#ifndef DYNPB_SRC_REFLECTION_COMPARISON_H_
#define DYNPB_SRC_REFLECTION_COMPARISON_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "dynpb/compare.h"
#include "dynpb/dynamic_message.h"
#include "src/message/layout.h"
#include "src/reflection/any_payloads.h"

namespace dynpb::internal {

// One step of the way to a difference.
struct PathStep {
  enum class Kind : uint8_t {
    kField,    // `field`.
    kIndex,    // Element `index` of the list before.
    kKey,      // The key of `entry`, in the map `field`.
    kPayload,  // An `Any`'s payload, of the type `payload`.
    kUnknown,  // Unknown fields. The values are messages with only those.
  };

  Kind kind;
  const Field* field = nullptr;
  size_t index = 0;
  const Block* entry = nullptr;
  const MessageDescriptor* payload = nullptr;
};

// Is given the way to a difference and the value on each side that has one.
// They last only for the call. Returns whether to go on.
using DifferenceSink = absl::FunctionRef<bool(absl::Span<const PathStep>,
                                              const std::optional<Value>&,
                                              const std::optional<Value>&)>;

absl::Status Compare(MessageView a, MessageView b,
                     const CompareOptions& options, AnyPayloads& payloads,
                     DifferenceSink sink);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_COMPARISON_H_
