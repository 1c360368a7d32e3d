// Bytes that are added at one end and taken from the other.

#ifndef DYNPB_SRC_GATEWAY_CALL_BYTE_QUEUE_H_
#define DYNPB_SRC_GATEWAY_CALL_BYTE_QUEUE_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace dynpb::internal {

class ByteQueue {
 public:
  std::string_view view() const {
    return std::string_view{bytes_}.substr(taken_);
  }
  size_t size() const { return bytes_.size() - taken_; }
  bool empty() const { return size() == 0; }

  // The string to append to. What it holds already must be left alone.
  std::string& back() {
    // Moving no more than has been taken keeps the cost linear.
    if (taken_ > 0 && taken_ >= size()) {
      bytes_.erase(0, taken_);
      taken_ = 0;
    }
    return bytes_;
  }

  void Consume(size_t count) {
    taken_ += std::min(count, size());
    if (empty() && bytes_.capacity() > kMostKept) Clear();
  }

  void Clear() {
    std::string().swap(bytes_);
    taken_ = 0;
  }

 private:
  // A long stream doesn't hold on to the room of its largest message.
  static constexpr size_t kMostKept = size_t{256} << 10;

  std::string bytes_;
  size_t taken_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_BYTE_QUEUE_H_
