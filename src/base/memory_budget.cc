#include "src/base/memory_budget.h"

#include "src/base/absl_view.h"

namespace dynpb::internal {

absl::Status MemoryBudget::Exceeded() const {
  return absl::ResourceExhaustedError(
      Cat("needs more than the ", limit_,
          " bytes that max_memory_bytes and max_memory_per_input_byte allow"));
}

}  // namespace dynpb::internal
