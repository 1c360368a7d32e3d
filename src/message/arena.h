// A bump allocator that is emptied at once and then reused.

#ifndef DYNPB_SRC_MESSAGE_ARENA_H_
#define DYNPB_SRC_MESSAGE_ARENA_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

#include "absl/base/config.h"
#include "absl/base/optimization.h"
#include "absl/types/span.h"

#ifdef ABSL_HAVE_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

namespace dynpb::internal {

// Allocations are aligned to 8 bytes, never move, and have no destructor run.
// Allocating has no limit of its own: see `ArenaBudget`. If `operator new`
// throws, the arena is as it was.
class Arena {
 public:
  static constexpr size_t kAlignment = 8;
  static constexpr size_t Aligned(size_t size) {
    return (size + kAlignment - 1) & ~(kAlignment - 1);
  }

  Arena() : Arena(nullptr, 0) {}
  // Starts in the caller's buffer, whose address and size are aligned.
  Arena(char* buffer, size_t size);
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  // Whether `size` bytes can be had without growing.
  bool HasRoom(size_t size) const {
    return size + kRedZone <= static_cast<size_t>(end_ - next_);
  }

  // After this, allocations of `size` bytes in all don't throw.
  void MakeRoom(size_t size) {
    if (ABSL_PREDICT_FALSE(!HasRoom(size))) Grow(size + kRedZone);
  }

  // `size` is aligned, and the arena `HasRoom` for it.
  char* AllocateInRoom(size_t size) {
    char* memory = next_;
    next_ += size + kRedZone;
    Unpoison(memory, size);
    return memory;
  }
  // `size` is aligned already.
  char* AllocateAligned(size_t size) {
    MakeRoom(size);
    return AllocateInRoom(size);
  }
  char* Allocate(size_t size) { return AllocateAligned(Aligned(size)); }

  // Cuts the latest allocation, which is at `memory`, down to `size` bytes.
  void ShrinkLast(char* memory, size_t size) {
    char* end = memory + Aligned(size);
    Poison(end, static_cast<size_t>(next_ - end));
    next_ = end + kRedZone;
  }

  // Makes the allocation at `memory` longer, if it is the latest and there is
  // room after it.
  bool TryExtend(char* memory, size_t size, size_t new_size) {
    const size_t more = Aligned(new_size) - Aligned(size);
    if (memory + Aligned(size) + kRedZone != next_ || !HasRoom(more))
      return false;
    next_ += more;
    Unpoison(memory, Aligned(new_size));
    return true;
  }

  std::string_view Copy(std::string_view text) {
    if (text.empty()) return "";
    char* copy = Allocate(text.size());
    std::memcpy(copy, text.data(), text.size());
    return {copy, text.size()};
  }

  // A hint: if the arena has to grow, about `size` more bytes will be wanted.
  void Expect(size_t size) { expected_ = size; }

  // Keeps the room that the arena adds beyond what is asked of it within this
  // much `used()`. Returns the ceiling that was in force.
  size_t SetCeiling(size_t used) { return std::exchange(ceiling_, used); }

  // Ends every allocation. What the arena keeps serves the same load again
  // without allocating, and is freed once it has long been far too much.
  void Reset();
  // The same, but if `kept` is on the arena it lasts until the next reset.
  void ResetAround(std::string_view kept);

  bool Owns(const void* address) const;

  // Bytes handed out since the last reset, and bytes held.
  size_t used() const { return reinterpret_cast<uintptr_t>(next_) + bias_; }
  size_t reserved() const { return buffer_size_ + heap_bytes_; }

 private:
  struct Chunk;

#ifdef ABSL_HAVE_ADDRESS_SANITIZER
  static constexpr size_t kRedZone = 8;
  static void Poison(const char* memory, size_t size) {
    ASAN_POISON_MEMORY_REGION(memory, size);
  }
  static void Unpoison(const char* memory, size_t size) {
    ASAN_UNPOISON_MEMORY_REGION(memory, size);
  }
#else
  static constexpr size_t kRedZone = 0;
  static void Poison(const char* /*memory*/, size_t /*size*/) {}
  static void Unpoison(const char* /*memory*/, size_t /*size*/) {}
#endif

  void Grow(size_t size);
  void Enter(char* memory, size_t size, size_t used_before);
  void FreeChunks(const void* except = nullptr);

  char* next_ = nullptr;
  char* end_ = nullptr;
  uintptr_t bias_ = 0;  // Added to `next_`, with wrapping, it gives `used()`.

  char* buffer_;
  size_t buffer_size_;
  Chunk* chunks_ = nullptr;  // The newest first.
  size_t heap_bytes_ = 0;
  size_t expected_ = 0;
  size_t ceiling_ = SIZE_MAX;
  size_t last_load_ = 0;  // What the chunks freed by the last reset had served.
  int idle_resets_ = 0;
  absl::Span<char> spare_;  // The most room that was left behind in growing.
};

// Puts a standard or Abseil container on an arena.
template <typename T>
struct ArenaAllocator {
  using value_type = T;

  explicit ArenaAllocator(Arena* arena) : arena(arena) {}
  template <typename U>
  // NOLINTNEXTLINE(google-explicit-constructor): allocators convert.
  ArenaAllocator(const ArenaAllocator<U>& other) : arena(other.arena) {}

  T* allocate(size_t count) {
    static_assert(alignof(T) <= Arena::kAlignment);
    return reinterpret_cast<T*>(arena->Allocate(count * sizeof(T)));
  }
  void deallocate(T* /*memory*/, size_t /*count*/) {}

  bool operator==(const ArenaAllocator& other) const {
    return arena == other.arena;
  }
  bool operator!=(const ArenaAllocator& other) const {
    return arena != other.arena;
  }

  Arena* arena;
};

// The most bytes that `GrowIfFull` takes for an Abseil table on an arena.
template <typename Table>
size_t GrowthCost(const Table& table) {
  const size_t capacity = table.capacity();
  if (table.size() < capacity / 4 * 3) return 0;
  return (2 * capacity + 1) * (sizeof(typename Table::value_type) + 1) + 64;
}

// Call this before an insertion. An exception while a table grows would leave
// it broken, so this grows it before Abseil would, with the memory at hand.
template <typename Table>
void GrowIfFull(Table& table, Arena& arena) {
  if (const size_t cost = GrowthCost(table); cost != 0) {
    arena.MakeRoom(cost);
    table.rehash(2 * table.capacity() + 1);
  }
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_ARENA_H_
