#include "src/codec/output_buffer.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace dynpb::internal {
namespace {

constexpr size_t kSmallestHeapBuffer = size_t{16} << 10;
constexpr size_t kLargestKept = size_t{8} << 20;

// A destructor that runs late in a thread's exit may still serialize, so the
// cache's end is marked in a flag that outlives it.
thread_local bool cache_is_gone = false;

struct Cache {
  ~Cache() { cache_is_gone = true; }
  OutputBuffer::Storage storage;
};

OutputBuffer::Storage* ThreadCache() {
  if (cache_is_gone) return nullptr;
  thread_local Cache cache;
  return &cache.storage;
}

OutputBuffer::Storage TakeStorage(size_t size) {
  OutputBuffer::Storage* cached = ThreadCache();
  if (cached != nullptr && cached->size >= size) {
    return std::exchange(*cached, {});
  }
  // Not `make_unique`, which would fill it with zeros.
  return {std::unique_ptr<char[]>(new char[size]), size};
}

}  // namespace

OutputBuffer::~OutputBuffer() {
  if (heap_.size == 0 || heap_.size > kLargestKept) return;
  if (Storage* cached = ThreadCache()) *cached = std::move(heap_);
}

char* OutputBuffer::Grow(char* p, size_t size, size_t certain) {
  const size_t written = SizeAt(p);
  if (written + certain > max_size_) return nullptr;
  const size_t needed = written + size + kSlack;
  Storage grown = TakeStorage(std::max(
      {needed + kSmallestHeapBuffer, std::min(heap_.size * 2, max_size_)}));
  floor_ = grown.bytes.get() + kSlack;
  end_ = grown.bytes.get() + grown.size;
  std::memcpy(end_ - written, p, written);
  heap_ = std::move(grown);
  return end_ - written;
}

}  // namespace dynpb::internal
