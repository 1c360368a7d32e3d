// The memory that the serializer fills, from the end towards the start.

#ifndef DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_
#define DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/base/optimization.h"
#include "src/base/scratch.h"
#include "src/codec/serialized.h"

namespace dynpb::internal {

// Small output stays on the stack. Larger output moves to a heap buffer, which
// the thread keeps for its next message.
//
// The writer holds the position `p`: all from there to the end is written. A
// call that takes `p` may move it, and fails if the output is too large.
class OutputBuffer {
 public:
  // Bytes that are writable beyond those asked for: enough for a record with a
  // short string, and what the wide stores that write it spill.
  static constexpr size_t kSlack = 192;

  explicit OutputBuffer(size_t max_size) : max_size_(max_size) {}
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;
  ~OutputBuffer() {
    if (heap_.has_value()) Release();
  }

  char* start() { return end_; }

  // Of the output so far.
  size_t SizeAt(const char* p) const {
    return spliced_end_ - reinterpret_cast<uintptr_t>(p);
  }

  // Whether `size + kSlack` bytes before `p` are writable.
  bool HasRoom(const char* p, size_t size) const {
    return ABSL_PREDICT_TRUE(p - floor_ >= static_cast<std::ptrdiff_t>(size));
  }
  // Makes them so. Of those, `certain` will be written.
  bool Reserve(char*& p, size_t size = 0, size_t certain = 0) {
    if (HasRoom(p, size)) return true;
    p = Grow(p, size, certain);
    return p != nullptr;
  }

  // Whether `size` bytes are few enough to copy here, and leave the slack.
  bool CanCopy(const char* p, size_t size) const {
    return size < kShortestSplice && HasRoom(p, size);
  }

  // Leaves the slack writable. `bytes` must last until the output is taken.
  bool Prepend(std::string_view bytes, char*& p) {
    const size_t size = bytes.size();
    if (ABSL_PREDICT_FALSE(size >= kShortestSplice)) {
      p = AddSplice(bytes, p);
      return p != nullptr;
    }
    if (ABSL_PREDICT_FALSE(!Reserve(p, size))) return false;
    p -= size;
    bytes.copy(p, size);
    return true;
  }

  Serialized Finish(const char* p) {
    written_ = static_cast<size_t>(end_ - p);
    absl::Span<const Splice> splices;
    if (heap_.has_value()) splices = (*heap_)->splices;
    return {{p, written_}, splices, SizeAt(p)};
  }

 private:
  static constexpr size_t kShortestSplice = 4096;

  struct Heap {
    std::unique_ptr<char[]> bytes;
    size_t size = 0;
    std::vector<Splice> splices;
    Retention retention;
  };

  char* AddSplice(std::string_view bytes, char* p);
  char* Grow(char* p, size_t size, size_t certain);
  Heap& heap();
  void Release();

  char* floor_ = small_ + kSlack;
  char* end_ = small_ + sizeof(small_);
  // Where the end would be if the splices were in the buffer.
  uintptr_t spliced_end_ = reinterpret_cast<uintptr_t>(end_);
  size_t written_ = 0;
  size_t max_size_;
  std::optional<Scratch<Heap>> heap_;
  char small_[16384];
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_
