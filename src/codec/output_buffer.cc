#include "src/codec/output_buffer.h"

#include <algorithm>
#include <utility>

namespace dynpb::internal {

OutputBuffer::Heap& OutputBuffer::heap() {
  if (!heap_.has_value()) heap_.emplace();
  return **heap_;
}

void OutputBuffer::Release() {
  Heap& kept = heap();
  const size_t needed = written_ + kept.splices.size() * sizeof(Splice);
  kept.splices.clear();
  if (kept.retention.ShouldFree(
          needed, kept.size + kept.splices.capacity() * sizeof(Splice))) {
    kept = Heap();
  }
}

char* OutputBuffer::AddSplice(std::string_view bytes, char* p) {
  if (SizeAt(p) + bytes.size() > max_size_) return nullptr;
  heap().splices.push_back({bytes, static_cast<size_t>(end_ - p)});
  spliced_end_ += bytes.size();
  return Reserve(p) ? p : nullptr;
}

char* OutputBuffer::Grow(char* p, size_t size, size_t certain) {
  const size_t size_so_far = SizeAt(p);
  if (size_so_far + certain > max_size_) return nullptr;
  const auto written = static_cast<size_t>(end_ - p);
  const size_t needed = written + size + kSlack;
  Heap& buffer = heap();
  std::unique_ptr<char[]> old;  // `p` may point into it.
  if (buffer.size < needed) {
    constexpr size_t kLeastGrowth = size_t{16} << 10;
    const size_t grown =
        std::max(needed + kLeastGrowth, std::min(buffer.size * 2, max_size_));
    // Not `make_unique`, which would fill it with zeros.
    old = std::exchange(buffer.bytes, std::unique_ptr<char[]>(new char[grown]));
    buffer.size = grown;
  }
  floor_ = buffer.bytes.get() + kSlack;
  end_ = buffer.bytes.get() + buffer.size;
  std::memcpy(end_ - written, p, written);
  spliced_end_ = reinterpret_cast<uintptr_t>(end_ - written) + size_so_far;
  return end_ - written;
}

}  // namespace dynpb::internal
