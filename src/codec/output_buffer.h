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

#include "absl/base/attributes.h"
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
  // Bytes that are writable beyond those asked for: enough for two tags, a
  // varint, and what the wide stores that write them spill.
  static constexpr size_t kSlack = 64;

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

  // Makes `size + kSlack` bytes before `p` writable, of which `certain` will be
  // written.
  bool Reserve(char*& p, size_t size = 0, size_t certain = 0) {
    if (ABSL_PREDICT_TRUE(p - floor_ >= static_cast<std::ptrdiff_t>(size))) {
      return true;
    }
    p = Grow(p, size, certain);
    return p != nullptr;
  }

  // Leaves the slack writable. `bytes` must last until the output is taken.
  ABSL_ATTRIBUTE_ALWAYS_INLINE bool Prepend(std::string_view bytes, char*& p) {
    const size_t size = bytes.size();
    if (ABSL_PREDICT_FALSE(size >= kShortestSplice)) {
      p = AddSplice(bytes, p);
      return p != nullptr;
    }
    if (ABSL_PREDICT_FALSE(!Reserve(p, size))) return false;
    p -= size;
    // Most strings are so short that a call would cost more than the copy.
    if (size >= 16) {
      if (size <= 32) {
        CopyEnds<16>(bytes, p);
      } else {
        std::memcpy(p, bytes.data(), size);
      }
    } else if (size >= 8) {
      CopyEnds<8>(bytes, p);
    } else if (size >= 4) {
      CopyEnds<4>(bytes, p);
    } else if (size != 0) {
      p[size / 2] = bytes[size / 2];
      CopyEnds<1>(bytes, p);
    }
    return true;
  }

  Serialized Finish(const char* p) {
    written_ = static_cast<size_t>(end_ - p);
    absl::Span<const Splice> splices;
    if (heap_.has_value()) splices = (*heap_)->splices;
    return {{p, written_}, splices, SizeAt(p)};
  }

 private:
  static constexpr size_t kShortestSplice = 1024;

  struct Heap {
    std::unique_ptr<char[]> bytes;
    size_t size = 0;
    std::vector<Splice> splices;
    Retention retention;
  };

  // Copies a block from each end, which may overlap.
  template <size_t kBlock>
  static void CopyEnds(std::string_view bytes, char* to) {
    const size_t last = bytes.size() - kBlock;
    std::memcpy(to, bytes.data(), kBlock);
    std::memcpy(to + last, bytes.data() + last, kBlock);
  }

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
  char small_[2048];
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_
