// How the serializer copies a string. The two ranges don't overlap, and no
// access leaves them.

#ifndef DYNPB_SRC_CODEC_COPY_BYTES_H_
#define DYNPB_SRC_CODEC_COPY_BYTES_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "absl/base/attributes.h"

namespace dynpb::internal {

// A parser fills its arena upwards, so what is written next mostly lies a
// little lower, where the processor doesn't expect a reader to go.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline void PrefetchBefore(const void* address,
                                                        size_t distance) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(
      reinterpret_cast<uintptr_t>(address) - distance));
}

// One move where the function is compiled for AVX2. g++ makes two of a memcpy.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline void Copy32(const char* from, char* to) {
  typedef char Block  // NOLINT(modernize-use-using): clang would align it.
      __attribute__((vector_size(32), aligned(1), may_alias));
  *reinterpret_cast<Block*>(to) = *reinterpret_cast<const Block*>(from);
}

// Copies a block from each end, which may overlap.
template <size_t kBlock>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline void CopyEnds(const char* from, size_t size,
                                                  char* to) {
  std::memcpy(to, from, kBlock);
  std::memcpy(to + size - kBlock, from + size - kBlock, kBlock);
}

inline constexpr size_t kLongestShortCopy = 64;

ABSL_ATTRIBUTE_ALWAYS_INLINE inline void CopyShort(const char* from,
                                                   size_t size, char* to) {
  if (size >= 16) {
    if (size <= 32) return CopyEnds<16>(from, size, to);
    Copy32(from, to);
    Copy32(from + size - 32, to + size - 32);
  } else if (size >= 8) {
    CopyEnds<8>(from, size, to);
  } else if (size >= 4) {
    CopyEnds<4>(from, size, to);
  } else if (size != 0) {
    to[size / 2] = from[size / 2];
    CopyEnds<1>(from, size, to);
  }
}

// For more than `kLongestShortCopy` bytes. It has one branch to mispredict,
// where memcpy has several, and it reads in the serializer's direction.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline void CopyLongBackwards(const char* from,
                                                           size_t size,
                                                           char* to) {
  constexpr size_t kAhead = 512;
  for (size_t distance = 64; distance <= kAhead; distance += 64) {
    PrefetchBefore(from + size, distance);
  }
  // After this, no store in the loop crosses a cache line.
  Copy32(from + size - 32, to + size - 32);
  size -= reinterpret_cast<uintptr_t>(to + size) % 32;
  while (size > 64) {
    size -= 64;
    PrefetchBefore(from + size, kAhead);
    Copy32(from + size + 32, to + size + 32);
    Copy32(from + size, to + size);
  }
  Copy32(from + 32, to + 32);
  Copy32(from, to);
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_COPY_BYTES_H_
