#include "src/json/scan/text_buffer.h"

#include <algorithm>
#include <utility>

namespace dynpb::internal::json {

void TextBuffer::Replace(size_t size) {
  constexpr size_t kLeastCapacity = 1024;
  // Some room to spare, for requests that each grow a little.
  const size_t capacity = std::max(size + size / 8, kLeastCapacity);
  *this = TextBuffer();
  memory_.reset(new char[capacity + kSlack]);
  capacity_ = capacity;
  end_ = memory_.get() + capacity;
}

char* TextBuffer::Grow(const char* cursor, size_t size) {
  if (too_large(cursor)) return nullptr;
  const std::string_view written = text(cursor);
  const size_t needed = written.size() + size;
  const size_t capacity =
      std::max(needed, std::min(2 * capacity_, max_size_ + size));
  std::unique_ptr<char[]> larger(new char[capacity + kSlack]);
  char* moved = WriteRaw(written, larger.get());
  memory_ = std::move(larger);
  capacity_ = capacity;
  end_ = memory_.get() + capacity_;
  return moved;
}

}  // namespace dynpb::internal::json
