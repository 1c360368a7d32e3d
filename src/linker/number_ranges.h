// The ranges of a message or an enum, sorted to be searched.

#ifndef DYNPB_SRC_LINKER_NUMBER_RANGES_H_
#define DYNPB_SRC_LINKER_NUMBER_RANGES_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace dynpb::internal {

// Points at ranges, which have the members `first` and `last`.
template <typename Range>
class NumberRanges {
 public:
  NumberRanges() = default;
  explicit NumberRanges(std::vector<const Range*> ranges)
      : sorted_(std::move(ranges)) {
    std::stable_sort(
        sorted_.begin(), sorted_.end(),
        [](const Range* a, const Range* b) { return a->first < b->first; });
  }

  const std::vector<const Range*>& sorted() const { return sorted_; }

  // The range that holds `number`, or null. Exact if no two overlap.
  const Range* Find(int32_t number) const {
    const auto after = std::upper_bound(
        sorted_.begin(), sorted_.end(), number,
        [](int32_t value, const Range* range) { return value < range->first; });
    return after != sorted_.begin() && after[-1]->last >= number ? after[-1]
                                                                 : nullptr;
  }

 private:
  std::vector<const Range*> sorted_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_NUMBER_RANGES_H_
