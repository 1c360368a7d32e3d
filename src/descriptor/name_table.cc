#include "src/descriptor/name_table.h"

#include "absl/numeric/bits.h"

namespace dynpb::internal {

NameTable::NameTable(size_t capacity) {
  const auto bits = static_cast<int>(absl::bit_width(capacity)) + 1;
  entries_.resize((size_t{1} << bits) + kMaxProbes - 1);
  shift_ = 64 - bits;
}

void NameTable::Add(std::string_view name, uint32_t index) {
  const Ends ends = EndsOf(name);
  Entry* entry = &entries_[PlaceOf(ends, name.size())];
  for (size_t i = 0; i < kMaxProbes; ++i, ++entry) {
    if (entry->index == kNotFound) {
      *entry = {ends, name.data(), static_cast<uint32_t>(name.size()), index};
    }
    if (entry->Holds(name, ends)) return;
  }
  overflow_.try_emplace(name, index);
}

uint32_t NameTable::FindInOverflow(std::string_view name) const {
  const auto found = overflow_.find(name);
  return found == overflow_.end() ? kNotFound : found->second;
}

}  // namespace dynpb::internal
