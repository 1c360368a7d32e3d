#include "src/json/scan/text_buffer.h"

#include <algorithm>
#include <utility>

namespace dynpb::internal::json {

char* TextBuffer::Start(size_t max_size) {
  constexpr size_t kFirstCapacity = 1024;
  if (memory_ == nullptr) {
    capacity_ = kFirstCapacity;
    memory_.reset(new char[capacity_ + kSlack]);
    end_ = memory_.get() + capacity_;
  }
  max_size_ = max_size;
  return memory_.get();
}

char* TextBuffer::Grow(const char* cursor, size_t size) {
  if (too_large(cursor)) return nullptr;
  const std::string_view written = text(cursor);
  const size_t needed = written.size() + size;
  capacity_ = std::max(needed, std::min(2 * capacity_, max_size_ + size));
  std::unique_ptr<char[]> larger(new char[capacity_ + kSlack]);
  char* moved = WriteRaw(written, larger.get());
  memory_ = std::move(larger);
  end_ = memory_.get() + capacity_;
  return moved;
}

void TextBuffer::Finish(size_t size) {
  if (retention_.ShouldFree(size, capacity_)) *this = TextBuffer();
}

}  // namespace dynpb::internal::json
