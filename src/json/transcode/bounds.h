// Keeps one pass within what the general path is sure to accept, and within
// linear time. A pass that comes near a limit gives up, so only the general
// path ever decides that one has been passed.

#ifndef DYNPB_SRC_JSON_TRANSCODE_BOUNDS_H_
#define DYNPB_SRC_JSON_TRANSCODE_BOUNDS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "dynpb/limits.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/json/transcode/plan.h"

namespace dynpb::internal::json {

class Bounds {
 public:
  // At least what either path allocates for a byte of input, apart from each
  // `TypePlan::message_cost`. The worst is a list of one-byte numbers that
  // take eight, and has left its earlier copies behind.
  static constexpr size_t kCostOfByte = 40;

  Bounds(const Limits& limits, size_t input_size)
      : levels_left_(std::clamp(limits.max_depth, -1, kDeepest) + 1),
        input_size_(input_size) {
    constexpr int64_t kCostOfCall = 2048;
    if (input_size > MaxMessageBytes(limits)) return;
    memory_left_ =
        static_cast<int64_t>(MemoryBudget(limits, input_size).limit()) -
        static_cast<int64_t>(input_size * kCostOfByte) - kCostOfCall;
  }

  bool admits_input() const { return memory_left_ >= 0; }

  // These two go around each message and each entry of a map.
  [[nodiscard]] bool Enter(const TypePlan& type) {
    memory_left_ -= type.message_cost();
    return --levels_left_ >= 0 && memory_left_ >= 0;
  }
  void Leave() { ++levels_left_; }

  // How many levels may be below the current message.
  int levels_left() const { return levels_left_; }

  // For other memory that the general path would take. The next `Enter` or
  // `admits_input` tells if it was too much.
  void Charge(size_t size) { memory_left_ -= static_cast<int64_t>(size); }

  // Does without what `limits` allow a byte of input beyond `kCostOfByte`.
  void ForgoSurplus(const Limits& limits) {
    Limits least = limits;
    least.max_memory_per_input_byte =
        std::min(limits.max_memory_per_input_byte, kCostOfByte);
    Charge(MemoryBudget(limits, input_size_).limit() -
           MemoryBudget(least, input_size_).limit());
  }

  // For bytes that are moved or read a second time, as could happen to the same
  // ones at every level.
  [[nodiscard]] bool Revisit(size_t size, size_t output_size) {
    constexpr size_t kFree = size_t{64} << 10;
    constexpr size_t kRevisitsOfByte = 8;
    revisited_ += size;
    return revisited_ <= kFree + kRevisitsOfByte * (input_size_ + output_size);
  }

 private:
  // A pass recurses, where the binary parser does not.
  static constexpr int kDeepest = 128;

  int levels_left_;
  int64_t memory_left_ = -1;
  size_t input_size_;
  size_t revisited_ = 0;
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_BOUNDS_H_
