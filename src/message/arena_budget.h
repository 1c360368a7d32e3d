// Charges what an arena hands out to a call's memory budget.

#ifndef DYNPB_SRC_MESSAGE_ARENA_BUDGET_H_
#define DYNPB_SRC_MESSAGE_ARENA_BUDGET_H_

#include <cstddef>
#include <utility>

#include "src/base/memory_budget.h"
#include "src/message/arena.h"

namespace dynpb::internal {

// Ask `Afford` before each allocation whose size the input decides. Small ones
// of a fixed size may be asked for together, as with `Afford(0)` once for each
// message. The arena must not be reset meanwhile, and does not grow far past
// the budget.
class ArenaBudget {
 public:
  ArenaBudget(Arena& arena, MemoryBudget& budget)
      : arena_(arena),
        budget_(budget),
        charged_(arena.used()),
        outer_ceiling_(arena.SetCeiling(charged_ + budget.remaining())) {}
  ArenaBudget(const ArenaBudget&) = delete;
  ArenaBudget& operator=(const ArenaBudget&) = delete;
  ~ArenaBudget() { arena_.SetCeiling(outer_ceiling_); }

  Arena& arena() const { return arena_; }

  // Whether the arena may hand out `size` more bytes.
  bool Afford(size_t size) { return budget().Allows(size); }

  // The budget, with all that the arena has handed out charged to it. Call this
  // at the end too, if the budget is used afterwards.
  MemoryBudget& budget() {
    const size_t used = arena_.used();
    budget_.Record(used - std::exchange(charged_, used));
    arena_.SetCeiling(used + budget_.remaining());
    return budget_;
  }

 private:
  Arena& arena_;
  MemoryBudget& budget_;
  size_t charged_;  // The arena's `used()`, when it was last charged.
  size_t outer_ceiling_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_ARENA_BUDGET_H_
