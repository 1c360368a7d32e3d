#include "src/descriptor/storage.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "absl/base/config.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

constexpr size_t kLargestBlockSize = size_t{256} << 10;

// Anything this large gets a block to itself, which bounds the waste at the end
// of a shared one. Under AddressSanitizer all does, so that overruns show.
#ifdef ABSL_HAVE_ADDRESS_SANITIZER
constexpr size_t kOwnBlockSize = 1;
#else
constexpr size_t kOwnBlockSize = Storage::kFirstBlockSize;
#endif

}  // namespace

Storage::~Storage() {
  for (const Cleanup& cleanup : cleanups_) {
    cleanup.destroy(cleanup.objects, cleanup.count);
  }
}

char* Storage::AddBlock(size_t size) {
  // Not `make_unique`, which would touch pages that may never be used.
  std::unique_ptr<char[]> block(new char[size]);
  return blocks_.emplace_back(std::move(block)).get();
}

char* Storage::AllocateBytes(size_t size, size_t alignment) {
  if (size >= kOwnBlockSize) return AddBlock(size);
  size_t start = (used_ + alignment - 1) & ~(alignment - 1);
  if (start + size > capacity_) {
    capacity_ = std::clamp(2 * capacity_, kFirstBlockSize, kLargestBlockSize);
    block_ = AddBlock(capacity_);
    start = 0;
  }
  used_ = start + size;
  return block_ + start;
}

PoolString Storage::Copy(std::string_view text) {
  char* const sized = Allocate<char>(sizeof(PoolString::Size) + text.size());
  Store(sized, static_cast<PoolString::Size>(text.size()));
  std::copy(text.begin(), text.end(), sized + sizeof(PoolString::Size));
  return PoolString(sized);
}

QualifiedName Storage::Qualify(std::string_view scope, std::string_view last) {
  const size_t size = scope.size() + 1 + last.size();
  char* const text = Allocate<char>(size);
  char* const dot = std::copy(scope.begin(), scope.end(), text);
  *dot = '.';
  std::copy(last.begin(), last.end(), dot + 1);
  return {text, static_cast<uint32_t>(size),
          static_cast<uint32_t>(last.size())};
}

}  // namespace dynpb::internal
