#include "src/codec/serialized.h"

#include <algorithm>
#include <functional>

namespace dynpb::internal {

bool Serialized::Overlaps(const char* begin, size_t size) const {
  return std::any_of(
      splices_.begin(), splices_.end(), [&](const Splice& splice) {
        const std::less<> before;
        return before(splice.bytes.data(), begin + size) &&
               before(begin, splice.bytes.data() + splice.bytes.size());
      });
}

std::string Serialized::ToString() const {
  std::string out;
  AssignTo(&out);
  return out;
}

void Serialized::AssignTo(std::string* out) const {
  // Above this size glibc copies with `rep movsb`, which takes as long to start
  // as a few kilobytes take to copy.
  constexpr size_t kPiece = 2048;
  if (splices_.empty()) {
    if (size_ <= kPiece || size_ > std::min(8 * kPiece, out->capacity())) {
      out->assign(written_);
      return;
    }
    out->clear();
    for (size_t i = 0; i < size_; i += kPiece) out->append(written_, i, kPiece);
  } else if (Overlaps(out->data(), out->size())) {
    *out = ToString();
  } else {
    // In this order, so that a failure to allocate leaves the string as it was.
    if (out->capacity() < size_) out->reserve(size_);
    out->clear();
    ForEachPart([out](std::string_view part) { out->append(part); });
  }
}

void Serialized::CopyTo(char* out) const {
  if (Overlaps(out, size_)) {
    ToString().copy(out, size_);
    return;
  }
  ForEachPart(
      [&out](std::string_view part) { out += part.copy(out, part.size()); });
}

}  // namespace dynpb::internal
