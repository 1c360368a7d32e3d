// Reads and writes runs of varints in bulk.
//
// `T` is `int32_t`, `uint32_t` or `int64_t`. Reading cuts a value down to `T`,
// and writing extends the sign of a signed one.

#ifndef DYNPB_SRC_WIRE_PACKED_H_
#define DYNPB_SRC_WIRE_PACKED_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "src/base/cpu.h"
#include "src/wire/avx2.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// Elements past the last that `ReadPacked` may overwrite.
inline constexpr size_t kPackedReadSlack = 8;
// Bytes before the first that `PrependPacked` may overwrite.
inline constexpr size_t kPackedWriteSlack = 32;

// How many varints end in `run`.
size_t CountVarints(std::string_view run);

// Reads the varints of [p, end), whose buffer may be read up to `readable_end`.
// Returns the end of the values in `out`, or null if one is malformed.
template <typename T>
T* ReadPacked(const char* p, const char* end,
              [[maybe_unused]] const char* readable_end, T* out,
              [[maybe_unused]] CpuLevel level) {
#ifdef DYNPB_X86_64
  if (level >= CpuLevel::kAvx2 && p != end) {
    // Whole varints that are far enough from the end of the buffer.
    const char* safe_end = end;
    while (safe_end > p && (readable_end - safe_end < 16 ||
                            static_cast<int8_t>(safe_end[-1]) < 0)) {
      --safe_end;
    }
    out = ReadPackedAvx2(p, safe_end, out);
    if (out == nullptr) return nullptr;
    p = safe_end;
  }
#endif
  while (p != end) {
    uint64_t value = 0;
    p = ReadVarint(p, end, &value);
    if (p == nullptr) return nullptr;
    *out++ = static_cast<T>(value);
  }
  return out;
}

// Writes the varints so that they end at `p`, and returns their start.
template <typename T>
char* PrependPacked(const T* values, size_t count, char* p,
                    [[maybe_unused]] CpuLevel level) {
#ifdef DYNPB_X86_64
  if (level >= CpuLevel::kAvx2 && count > 2) {
    return PrependPackedAvx2(values, count, p);
  }
#endif
  while (count != 0)
    p = PrependVarint(static_cast<uint64_t>(values[--count]), p);
  return p;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_PACKED_H_
