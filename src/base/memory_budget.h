// The memory that one call may take.

#ifndef DYNPB_SRC_BASE_MEMORY_BUDGET_H_
#define DYNPB_SRC_BASE_MEMORY_BUDGET_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "dynpb/limits.h"

namespace dynpb::internal {

// A public call makes one budget, and hands it to all that works for it. Memory
// is charged before it is taken.
//
// Work whose memory is freed when it ends, such as the parse of an `Any` that
// is only printed, runs on a copy of the budget, and so needs no refund.
class MemoryBudget {
 public:
  MemoryBudget(const Limits& limits, size_t input_size)
      : limit_(std::min(limits.max_memory_bytes, kUnlimited)) {
    AddInput(limits, input_size);
  }

  // Raises the limit for input that was not known at the start.
  void AddInput(const Limits& limits, size_t size) {
    size_t more = 0;
    if (__builtin_mul_overflow(limits.max_memory_per_input_byte, size, &more)) {
      more = kUnlimited;
    }
    limit_ = std::min(limit_ + std::min(more, kUnlimited), kUnlimited);
  }

  // Returns false, and charges nothing, if `size` more bytes are too many.
  [[nodiscard]] bool Charge(size_t size) {
    if (!Allows(size)) return false;
    spent_ += size;
    return true;
  }
  bool Allows(size_t size) const {
    return spent_ <= limit_ && size <= limit_ - spent_;
  }
  // For memory that has been taken already. After too much, nothing is allowed.
  void Record(size_t size) { spent_ += size; }
  // For charged memory that has been freed.
  void Refund(size_t size) { spent_ -= size; }

  size_t limit() const { return limit_; }
  size_t remaining() const { return limit_ - std::min(spent_, limit_); }

  // The `ResourceExhausted` error for a charge that was refused.
  absl::Status Exceeded() const;

 private:
  // Far beyond any machine, and low enough that sums with it cannot wrap.
  static constexpr size_t kUnlimited = SIZE_MAX / 4;

  size_t limit_;
  size_t spent_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_MEMORY_BUDGET_H_
