// Applies a selection to a message in memory.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_PRUNE_H_
#define DYNPB_SRC_GATEWAY_FIELDS_PRUNE_H_

#include "absl/status/status.h"
#include "dynpb/field_selection.h"
#include "src/base/memory_budget.h"
#include "src/gateway/fields/selection_plan.h"
#include "src/reflection/any_payloads.h"

namespace dynpb::internal {

// `message` is of the plan's type. A failure leaves it partly pruned.
absl::Status KeepSelected(const SelectionPlan& plan, MessageRef message,
                          const SelectionOptions& options);
// `input` says whether `budget` allows for the message's size already.
absl::Status DropSelected(const SelectionPlan& plan, MessageRef message,
                          const SelectionOptions& options, MemoryBudget& budget,
                          AnyPayloads::Input input);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FIELDS_PRUNE_H_
