// Skips the white space of indented JSON by foreseeing how long it is.

#ifndef DYNPB_SRC_JSON_TRANSCODE_INDENTATION_H_
#define DYNPB_SRC_JSON_TRANSCODE_INDENTATION_H_

#include <cstddef>
#include <cstdint>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/padded_text.h"

namespace dynpb::internal::json {

// A count of spaces would hold up all that follows it. A guess only needs a
// check, and the processor runs ahead of that.
//
// Each function gives what `SkipSpace` does, whatever the text is like.
class Indentation {
 public:
  const char* AfterOpener(const char* p) { return Skip<1>(p); }
  const char* AfterComma(const char* p) { return Skip<0>(p); }
  const char* BeforeCloser(const char* p) { return Skip<-1>(p); }

 private:
  template <int kLevels>
  ABSL_ATTRIBUTE_ALWAYS_INLINE const char* Skip(const char* p) {
    return ABSL_PREDICT_TRUE(IsVisible(*p)) ? p : SkipGap<kLevels>(p);
  }

  template <int kLevels>
  ABSL_ATTRIBUTE_NOINLINE const char* SkipGap(const char* p) {
    const ptrdiff_t guess = gap_ + kLevels * step_;
    if (ABSL_PREDICT_TRUE(IsGap(p, static_cast<size_t>(guess)))) {
      gap_ = guess;
      return p + guess;
    }
    if (p[0] == ' ' && IsVisible(p[1])) return p + 1;  // As in [1, 2].
    const char* next = SkipAnySpace(p);
    if (kLevels > 0) step_ = next - p - gap_;
    gap_ = next - p;
    return next;
  }

  // Whether `size` spaces and no more are at `p`.
  static bool IsGap(const char* p, size_t size) {
    uint64_t others = Chunk(p).NotSpace();
    if (size >= Chunk::kSize) {
      if (size >= 2 * Chunk::kSize) return false;
      others |= uint64_t{Chunk(p + Chunk::kSize).NotSpace()} << Chunk::kSize;
    }
    return others << (63 - size) == uint64_t{1} << 63;
  }

  ptrdiff_t gap_ = 1;   // The last line break and the margin after it.
  ptrdiff_t step_ = 2;  // What a level adds to that.
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_INDENTATION_H_
