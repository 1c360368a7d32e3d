#include "src/message/arena.h"

#include <algorithm>
#include <new>

namespace dynpb::internal {
namespace {

constexpr size_t kSmallestChunk = 384;
constexpr size_t kLargestGuess = 2048;
// A chunk is freed after this many loads in a row that used under a quarter of
// it, unless it is small enough not to matter.
constexpr int kIdleResetsToFree = 8;
constexpr size_t kAlwaysKept = size_t{64} << 10;

bool Within(const void* address, const char* begin, size_t size) {
  return reinterpret_cast<uintptr_t>(address) -
             reinterpret_cast<uintptr_t>(begin) <
         size;
}

}  // namespace

struct Arena::Chunk {
  char* memory() { return reinterpret_cast<char*>(this + 1); }

  Chunk* older;
  size_t size;
};

Arena::Arena(char* buffer, size_t size) : buffer_(buffer), buffer_size_(size) {
  Enter(buffer, size, 0);
}

Arena::~Arena() {
  FreeChunks();
  Unpoison(buffer_, buffer_size_);
}

void Arena::Enter(char* memory, size_t size, size_t used_before) {
  Poison(memory, size);
  next_ = memory;
  end_ = memory + size;
  bias_ = used_before - reinterpret_cast<uintptr_t>(memory);
}

void Arena::Grow(size_t size) {
  const absl::Span<char> left(next_, static_cast<size_t>(end_ - next_));
  if (spare_.size() >= size) {
    Enter(spare_.data(), spare_.size(), used());
    spare_ = left;
    return;
  }
  // Growing by a fraction keeps what is held close to what is used. Nothing is
  // copied, so the only price is a few more calls to the allocator.
  // With a hint the fraction can be small. Without one, a small arena doubles.
  const size_t guess =
      expected_ != 0
          ? std::max(expected_, heap_bytes_ / 16)
          : std::max(std::min(reserved(), kLargestGuess), heap_bytes_ / 4);
  const size_t wanted = std::max(guess, last_load_ / 4 * 5);
  const size_t allowed = ceiling_ - std::min(ceiling_, used());
  size = Aligned(std::max({size, kSmallestChunk, std::min(wanted, allowed)}));
  expected_ = last_load_ = 0;
  chunks_ = new (::operator new(sizeof(Chunk) + size)) Chunk{chunks_, size};
  heap_bytes_ += size;
  if (left.size() > spare_.size()) spare_ = left;
  Enter(chunks_->memory(), size, used());
}

void Arena::FreeChunks(const void* except) {
  Chunk* rest = std::exchange(chunks_, nullptr);
  heap_bytes_ = 0;
  spare_ = {};
  while (Chunk* chunk = rest) {
    rest = std::exchange(chunk->older, nullptr);
    if (Within(except, chunk->memory(), chunk->size)) {
      chunks_ = chunk;
      heap_bytes_ = chunk->size;
    } else {
      Unpoison(chunk->memory(), chunk->size);
      ::operator delete(chunk);
    }
  }
}

void Arena::ResetAround(std::string_view kept) {
  // A message that serves request after request has one small chunk.
  Chunk* chunk = chunks_;
  if (ABSL_PREDICT_TRUE(chunk != nullptr && chunk->older == nullptr &&
                        chunk->size <= kAlwaysKept &&
                        !Within(kept.data(), chunk->memory(), chunk->size) &&
                        !Within(kept.data(), buffer_, buffer_size_))) {
    Poison(buffer_, buffer_size_);
    spare_ = {};
    return Enter(chunk->memory(), chunk->size, 0);
  }
  if (kept.empty() || !Owns(kept.data())) return Reset();
  FreeChunks(kept.data());
  expected_ = last_load_ = 0;
  Enter(nullptr, 0, 0);
}

void Arena::Reset() {
  const size_t load = used();
  spare_ = {};
  expected_ = 0;
  if (chunks_ != nullptr) {
    const bool idle = heap_bytes_ > kAlwaysKept && load < heap_bytes_ / 4;
    idle_resets_ = idle ? idle_resets_ + 1 : 0;
    if (chunks_->older == nullptr && idle_resets_ < kIdleResetsToFree) {
      Poison(buffer_, buffer_size_);
      Enter(chunks_->memory(), chunks_->size, 0);
      return;
    }
    FreeChunks();
    idle_resets_ = 0;
    last_load_ = load;  // So that one chunk serves the next such load.
  } else {
    last_load_ = 0;
  }
  Enter(buffer_, buffer_size_, 0);
}

bool Arena::Owns(const void* address) const {
  for (Chunk* chunk = chunks_; chunk != nullptr; chunk = chunk->older) {
    if (Within(address, chunk->memory(), chunk->size)) return true;
  }
  return Within(address, buffer_, buffer_size_);
}

}  // namespace dynpb::internal
