// The memory that the serializer fills, from the end towards the start.

#ifndef DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_
#define DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_

#include <cstddef>
#include <memory>
#include <string_view>

#include "absl/base/optimization.h"

namespace dynpb::internal {

// Small output stays on the stack. Larger output moves to a heap buffer, which
// the thread keeps for its next message unless it is very large.
//
// The writer holds the position `p`: all from there to the end is written.
class OutputBuffer {
 public:
  // Bytes that are writable beyond those asked for: enough for two tags, a
  // varint, and what the wide stores that write them spill.
  static constexpr size_t kSlack = 64;

  explicit OutputBuffer(size_t max_size) : max_size_(max_size) {}
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;
  ~OutputBuffer();

  char* start() { return end_; }
  size_t SizeAt(const char* p) const { return static_cast<size_t>(end_ - p); }
  std::string_view ViewAt(const char* p) const { return {p, SizeAt(p)}; }

  // Makes `size + kSlack` bytes before `p` writable, and may move `p` for that.
  // Returns false if what is written, and `certain` bytes more, is too large.
  bool Reserve(char*& p, size_t size, size_t certain) {
    if (ABSL_PREDICT_TRUE(p - floor_ >= static_cast<std::ptrdiff_t>(size))) {
      return true;
    }
    p = Grow(p, size, certain);
    return p != nullptr;
  }
  bool Reserve(char*& p, size_t size = 0) { return Reserve(p, size, size); }

  struct Storage {
    std::unique_ptr<char[]> bytes;
    size_t size = 0;
  };

 private:
  char* Grow(char* p, size_t size, size_t certain);

  char* floor_ = small_ + kSlack;
  char* end_ = small_ + sizeof(small_);
  size_t max_size_;
  Storage heap_;
  char small_[2048];
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_OUTPUT_BUFFER_H_
