#include "src/base/suggest.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "src/base/status.h"

namespace dynpb::internal {
namespace {

bool SameLetter(char a, char b) {
  return absl::ascii_tolower(static_cast<unsigned char>(a)) ==
         absl::ascii_tolower(static_cast<unsigned char>(b));
}

// Insertions, deletions, changes and swaps of neighbours. Case is free.
size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> last(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(last.begin(), last.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t change = SameLetter(a[i - 1], b[j - 1]) ? 0 : 1;
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + change});
      if (i > 1 && j > 1 && SameLetter(a[i - 1], b[j - 2]) &&
          SameLetter(a[i - 2], b[j - 1])) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    std::swap(older, last);
    std::swap(last, row);
  }
  return last.back();
}

}  // namespace

Suggester::Suggester(std::string_view misspelt)
    : misspelt_(misspelt),
      distance_to_beat_(std::min<size_t>((misspelt.size() + 1) / 3, 3) + 1) {}

void Suggester::Consider(std::string_view candidate) {
  const size_t shorter = std::min(candidate.size(), misspelt_.size());
  const size_t longer = std::max(candidate.size(), misspelt_.size());
  if (longer - shorter >= distance_to_beat_ || shorter * longer > steps_left_ ||
      candidate == misspelt_) {
    return;
  }
  steps_left_ -= shorter * longer;
  const size_t distance = EditDistance(misspelt_, candidate);
  if (distance < distance_to_beat_) {
    distance_to_beat_ = distance;
    best_ = candidate;
  }
}

std::string Suggester::Hint() const {
  return best_.empty() ? "" : Cat("; did you mean ", Quoted(best_), "?");
}

}  // namespace dynpb::internal
