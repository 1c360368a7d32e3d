#include "src/codec/write_stack.h"

#include <algorithm>
#include <cstring>
#include <memory>

#include "absl/numeric/bits.h"
#include "src/message/map_storage.h"

namespace dynpb::internal {

WriteStack::Heap& WriteStack::heap() {
  if (heap_ == nullptr) heap_ = std::make_unique<Heap>();
  return *heap_;
}

WriteFrame* WriteStack::Grow(WriteFrame* top) {
  const auto height = static_cast<size_t>(top - frames_);
  if (height == most_) {
    is_too_deep_ = true;
    return nullptr;
  }
  WriteFrame* moved =
      ArenaAllocator<WriteFrame>(&heap().arena).allocate(2 * capacity_);
  std::memcpy(moved, frames_, capacity_ * sizeof(WriteFrame));
  frames_ = moved;
  capacity_ *= 2;
  SetStop();
  return moved + height;
}

WriteFrame* WriteStack::PushParts(const Layout& layout, const Block& message,
                                  WriteFrame* top) {
  const auto push = [&](const FieldSet& part, Then then) {
    ++most_;
    SetStop();
    Reserve(top);  // It cannot fail, with one more frame allowed.
    ++top;
    top->rest = part;
    top->then = then;
  };
  for (const FieldSet& set : SortedFields(layout, message)) {
    if (!layout.is_message_set()) {
      if (set.bits != 0) push(set, Then::kMoreFields);
      continue;
    }
    for (uint64_t bits = set.bits; bits != 0; bits &= bits - 1) {
      push({set.first + absl::countr_zero(bits), 0, set.block}, Then::kItem);
    }
  }
  return top;
}

const Block* const* WriteStack::SortedEntries(const Field& map,
                                              const List& entries) {
  if (entries.size == 1) return entries.data<Block*>();
  auto& [arena, sorted] = heap();
  sorted.clear();
  AppendSortedEntries(map, entries, &sorted);
  const Block** copy =
      ArenaAllocator<const Block*>(&arena).allocate(sorted.size());
  std::copy(sorted.begin(), sorted.end(), copy);
  return copy;
}

}  // namespace dynpb::internal
