// The serializer's output, on its way to where the caller wants it.

#ifndef DYNPB_SRC_CODEC_SERIALIZED_H_
#define DYNPB_SRC_CODEC_SERIALIZED_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/types/span.h"
#include "src/message/arena.h"

namespace dynpb::internal {

// A long string or run that belongs in the output, but is still in the message,
// so that it is copied only once.
struct Splice {
  std::string_view bytes;
  size_t before_end;  // How much of the written part follows it.
};

class Serialized {
 public:
  // `splices` go from the last to the first, and count towards `size`.
  Serialized(std::string_view written, absl::Span<const Splice> splices,
             size_t size)
      : written_(written), splices_(splices), size_(size) {}

  size_t size() const { return size_; }

  // The message may point into the destination of either.
  void AssignTo(std::string* out) const;
  void CopyTo(char* out) const;  // It has room for `size()` bytes.

  std::string_view CopyTo(Arena& arena) const {
    char* copy = arena.Allocate(size_);
    CopyTo(copy);
    return {copy, size_};
  }
  std::string ToString() const;

  // Calls `use(std::string_view)` with each part, in order.
  template <typename Use>
  void ForEachPart(Use use) const {
    std::string_view rest = written_;
    for (size_t i = splices_.size(); i-- > 0;) {
      const size_t size = rest.size() - splices_[i].before_end;
      use(rest.substr(0, size));
      use(splices_[i].bytes);
      rest.remove_prefix(size);
    }
    use(rest);
  }

 private:
  bool Overlaps(const char* begin, size_t size) const;

  std::string_view written_;
  absl::Span<const Splice> splices_;
  size_t size_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_SERIALIZED_H_
