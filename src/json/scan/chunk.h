// Tests 32 bytes at once, without a branch.
//
// The compiler turns these vectors into what every processor of the target has,
// such as SSE2 or Neon, so they are inlined and need no choice at run time.

#ifndef DYNPB_SRC_JSON_SCAN_CHUNK_H_
#define DYNPB_SRC_JSON_SCAN_CHUNK_H_

#include <cstddef>
#include <cstdint>

#include "src/base/cpu.h"
#include "src/base/unaligned.h"

#ifdef DYNPB_X86_64
#include <emmintrin.h>
#endif

namespace dynpb::internal::json {

using Lanes [[gnu::vector_size(16)]] = uint8_t;

// Bit `i` of the result is the high bit of lane `i`.
inline uint32_t HighBitsPortable(Lanes lanes) {
  const auto gather = [&](size_t offset) {
    const auto word = Load<uint64_t>(reinterpret_cast<char*>(&lanes) + offset);
    return static_cast<uint32_t>(
        (word & 0x8080808080808080) * 0x0002040810204081 >> 56);
  };
  return gather(0) | gather(8) << 8;
}

inline uint32_t HighBits(Lanes lanes) {
#ifdef DYNPB_X86_64
  return static_cast<uint32_t>(_mm_movemask_epi8(Load<__m128i>(&lanes)));
#else
  return HighBitsPortable(lanes);
#endif
}

// Each test gives a bit for each byte, the lowest for the first.
class Chunk {
 public:
  static constexpr size_t kSize = 32;

  explicit Chunk(const char* p)
      : low_(Load<Lanes>(p)), high_(Load<Lanes>(p + sizeof(Lanes))) {}

  void CopyTo(char* out) const {
    Store(out, low_);
    Store(out + sizeof(Lanes), high_);
  }

  uint32_t Quotes() const {
    return Where([](Lanes bytes) { return bytes == '"'; });
  }
  // Quotes, backslashes and control characters.
  uint32_t NeedEscape() const { return Where(NeedsEscape); }
  uint32_t NotAscii() const {
    return Where([](Lanes bytes) { return bytes; });
  }
  uint32_t NeedEscapeOrNotAscii() const {
    return Where([](Lanes bytes) { return NeedsEscape(bytes) | bytes; });
  }
  // All but JSON's four kinds of white space.
  uint32_t NotSpace() const {
    return ~Where([](Lanes bytes) {
      // A tab and a carriage return differ in one bit.
      return (bytes == ' ') | (bytes == '\n') | ((bytes | 4) == '\r');
    });
  }
  // All that cannot be in a number.
  uint32_t NotNumeric() const {
    return ~Where([](Lanes bytes) {
      return (bytes - '0' <= 9) | (bytes - '-' <= 1) | (bytes == '+') |
             ((bytes | 0x20) == 'e');
    });
  }
  uint32_t DifferFrom(const Chunk& other) const {
    return ~(HighBits(AsLanes(low_ == other.low_)) |
             HighBits(AsLanes(high_ == other.high_)) << 16);
  }

 private:
  template <typename Vector>
  static Lanes AsLanes(Vector vector) {
    return Load<Lanes>(&vector);
  }
  static Lanes NeedsEscape(Lanes bytes) {
    // Flipping one bit puts the quote next to the control characters.
    return AsLanes(((bytes ^ 2) <= ' ') | (bytes == '\\'));
  }
  template <typename Test>
  uint32_t Where(Test test) const {
    return HighBits(AsLanes(test(low_))) | HighBits(AsLanes(test(high_))) << 16;
  }

  Lanes low_;
  Lanes high_;
};

// How many bytes of a chunk come before the first that a test has found.
inline size_t CountBefore(uint32_t found) {
  return static_cast<unsigned>(
      __builtin_ctzll(found | uint64_t{1} << Chunk::kSize));
}

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_CHUNK_H_
