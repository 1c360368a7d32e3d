#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// The inverse of `JoinSevens`, for the low 56 bits.
uint64_t SplitSevens(uint64_t x) {
  x = (x & 0x000000000fffffff) | (x & 0x00fffffff0000000) << 4;
  x = (x & 0x00003fff00003fff) | (x & 0x0fffc0000fffc000) << 2;
  return (x & 0x007f007f007f007f) | (x & 0x3f803f803f803f80) << 1;
}

}  // namespace

char* PrependLongVarint(uint64_t value, char* p) {
  const size_t size = VarintSize(value);
  if (size <= 8) {
    Store(p - 8, (SplitSevens(value) | 0x8080808080808080) << (64 - 8 * size) &
                     0x7fffffffffffffff);
  } else {
    Store(p - size, SplitSevens(value) | 0x8080808080808080);
    WriteVarint(value >> 56, p - size + 8);
  }
  return p - size;
}

Varint ReadLongVarint(const char* p, const char* end) {
  if (end - p >= kMaxVarintBytes) return ReadPaddedVarint(p);
  uint64_t value = 0;
  for (int shift = 0; p < end; shift += 7) {
    const uint64_t byte = static_cast<uint8_t>(*p++);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return {p, value};
  }
  return {nullptr, 0};
}

}  // namespace dynpb::internal
