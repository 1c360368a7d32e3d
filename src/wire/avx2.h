// The AVX2 versions of the wire layer's bulk routines. Each has the contract of
// the portable routine that calls it.

#ifndef DYNPB_SRC_WIRE_AVX2_H_
#define DYNPB_SRC_WIRE_AVX2_H_

#include <cstddef>
#include <string_view>

#include "src/base/cpu.h"

#ifdef DYNPB_X86_64

namespace dynpb::internal {

DYNPB_TARGET_AVX2 bool IsValidUtf8Avx2(std::string_view text,
                                       const char* readable_end);

// At least 16 bytes after `end` are readable.
template <typename T>
DYNPB_TARGET_AVX2 T* ReadPackedAvx2(const char* p, const char* end, T* out);

template <typename T>
DYNPB_TARGET_AVX2 char* PrependPackedAvx2(const T* values, size_t count,
                                          char* p);

}  // namespace dynpb::internal

#endif  // DYNPB_X86_64
#endif  // DYNPB_SRC_WIRE_AVX2_H_
