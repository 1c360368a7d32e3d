// Cuts wire bytes down to the records that bear on a selection.
//
// The filter only leaves records out. Which of the others wins, merges or is
// displaced is for the parser to decide, so the two cannot disagree about it.

#ifndef DYNPB_SRC_GATEWAY_FIELDS_RECORD_FILTER_H_
#define DYNPB_SRC_GATEWAY_FIELDS_RECORD_FILTER_H_

#include <optional>
#include <string>
#include <string_view>

#include "src/base/memory_budget.h"
#include "src/gateway/fields/selection_plan.h"

namespace dynpb::internal {

struct FilteredRecords {
  std::string bytes;  // Never longer than the input.
  // Whether a parse of `bytes` may hold more than is selected.
  bool has_surplus = false;
};

// Returns nothing if the input is malformed or too deep, in which case a full
// parse of it fails too, or if `budget` has no room for the result.
std::optional<FilteredRecords> FilterRecords(std::string_view input,
                                             const SelectionNode& root,
                                             int max_depth,
                                             MemoryBudget& budget);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_FIELDS_RECORD_FILTER_H_
