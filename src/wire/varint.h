// Varints, tags and fixed-width values.
//
// A reader takes the range [p, end) and never looks outside it. It returns the
// position after the value, or null if the value is malformed or cut short.

#ifndef DYNPB_SRC_WIRE_VARINT_H_
#define DYNPB_SRC_WIRE_VARINT_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>

#include "absl/base/attributes.h"
#include "absl/base/config.h"
#include "absl/base/optimization.h"
#include "absl/numeric/bits.h"
#include "dynpb/wire.h"
#include "src/base/unaligned.h"

#ifndef ABSL_IS_LITTLE_ENDIAN
#error "dynpb needs a little-endian processor"
#endif

namespace dynpb::internal {

inline constexpr int kMaxVarintBytes = 10;
inline constexpr int kMaxTagBytes = 5;  // Also the most that a length takes.

constexpr uint32_t MakeTag(int number, WireType type) {
  return static_cast<uint32_t>(number) << 3 | static_cast<uint32_t>(type);
}
constexpr int TagNumber(uint32_t tag) { return static_cast<int>(tag >> 3); }
// May be 6 or 7, which name no wire type.
constexpr WireType TagType(uint32_t tag) {
  return static_cast<WireType>(tag & 7);
}

inline size_t VarintSize(uint64_t value) {
  const auto top_bit = static_cast<uint32_t>(63 ^ absl::countl_zero(value | 1));
  return (top_bit * 9 + 73) / 64;  // top_bit / 7 + 1, without the division.
}

// `p` has room for `VarintSize(value)` bytes. Returns the position after them.
inline char* WriteVarint(uint64_t value, char* p) {
  for (; value >= 0x80; value >>= 7) *p++ = static_cast<char>(value | 0x80);
  *p++ = static_cast<char>(value);
  return p;
}

inline void AppendVarint(uint64_t value, std::string* out) {
  char bytes[kMaxVarintBytes];
  out->append(bytes, static_cast<size_t>(WriteVarint(value, bytes) - bytes));
}

// The inverse of `JoinSevens`, for the low 56 bits.
inline uint64_t SplitSevens(uint64_t x) {
  x = (x & 0x000000000fffffff) | (x & 0x00fffffff0000000) << 4;
  x = (x & 0x00003fff00003fff) | (x & 0x0fffc0000fffc000) << 2;
  return (x & 0x007f007f007f007f) | (x & 0x3f803f803f803f80) << 1;
}

// Each of these writes a varint that ends at `p`, and returns its start. The
// ten bytes before `p` are writable, and those before the varint may be
// overwritten.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* PrependAnyVarint(uint64_t value,
                                                           char* p) {
  const size_t size = VarintSize(value);
  const uint64_t bytes = SplitSevens(value) | 0x8080808080808080;
  if (ABSL_PREDICT_TRUE(size <= 8)) {
    Store(p - 8, bytes << (64 - 8 * size) & 0x7fffffffffffffff);
  } else {
    // The ninth byte's flag is bit 63, which is all that a tenth holds.
    p[-1] = 1;
    Store(p - size, bytes);
    *(p - size + 8) = static_cast<char>(value >> 56);
  }
  return p - size;
}
char* PrependLongVarint(uint64_t value, char* p);  // The same, out of line.
inline char* PrependVarint(uint64_t value, char* p) {
  if (ABSL_PREDICT_TRUE(value < 0x80)) {
    p[-1] = static_cast<char>(value);
    return p - 1;
  }
  if (ABSL_PREDICT_TRUE(value < 0x4000)) {
    Store(p - 2, static_cast<uint16_t>((value + (value & 0x3f80)) | 0x80));
    return p - 2;
  }
  return PrependLongVarint(value, p);
}

// Joins the low seven bits of each byte, by halving the number of gaps.
inline uint64_t JoinSevens(uint64_t x) {
  x = (x & 0x007f007f007f007f) | (x & 0x7f007f007f007f00) >> 1;
  x = (x & 0x00003fff00003fff) | (x & 0x3fff00003fff0000) >> 2;
  return (x & 0x000000000fffffff) | (x & 0x0fffffff00000000) >> 4;
}

// Returned by value, so that both members stay in registers.
struct Varint {
  const char* next;
  uint64_t value;
};
// Reads a varint of any length. Bits past the 64th are dropped, as protoc does.
Varint ReadLongVarint(const char* p, const char* end);

// The same, inline.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline Varint ReadAnyVarint(const char* p,
                                                         const char* end) {
  if (ABSL_PREDICT_FALSE(end - p < kMaxVarintBytes)) {
    uint64_t value = 0;
    for (int shift = 0; p < end; shift += 7) {
      const uint64_t byte = static_cast<uint8_t>(*p++);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return {p, value};
    }
    return {nullptr, 0};
  }
  const auto word = Load<uint64_t>(p);
  const uint64_t stops = ~word & 0x8080808080808080;
  const uint64_t value = JoinSevens(word & (stops ^ (stops - 1)));
  if (ABSL_PREDICT_TRUE(stops != 0)) {
    return {p + static_cast<unsigned>(__builtin_ctzll(stops)) / 8 + 1, value};
  }
  const uint64_t ninth = static_cast<uint8_t>(p[8]);
  if (ninth < 0x80) return {p + 9, value | ninth << 56};
  const uint64_t tenth = static_cast<uint8_t>(p[9]);
  return {tenth < 0x80 ? p + 10 : nullptr,
          value | (ninth & 0x7f) << 56 | tenth << 63};
}

inline const char* ReadVarint(const char* p, const char* end, uint64_t* value) {
  if (ABSL_PREDICT_TRUE(p < end && static_cast<int8_t>(*p) >= 0)) {
    *value = static_cast<uint8_t>(*p);
    return p + 1;
  }
  if (ABSL_PREDICT_TRUE(end - p >= 2 && static_cast<int8_t>(p[1]) >= 0)) {
    *value = (*p & 0x7f) | uint64_t{static_cast<uint8_t>(p[1])} << 7;
    return p + 2;
  }
  const Varint varint = ReadLongVarint(p, end);
  *value = varint.value;
  return varint.next;
}

// Reads a tag or a length: at most five bytes and 32 bits. What it means, such
// as field number 0 or a length past `end`, is for the caller to check.
inline const char* ReadVarint32(const char* p, const char* end,
                                uint32_t* value) {
  uint64_t wide = 0;
  const char* next = ReadVarint(p, end, &wide);
  *value = static_cast<uint32_t>(wide);
  return next != nullptr && next - p <= kMaxTagBytes && wide <= UINT32_MAX
             ? next
             : nullptr;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_WIRE_VARINT_H_
