// Checks 32 bytes at a time, by Keiser and Lemire's method: every fault of a
// pair of bytes shows in the first one's two nibbles and the second one's high
// nibble, so three table lookups find them all.

#include "src/wire/avx2.h"

#ifdef DYNPB_X86_64

#include <immintrin.h>

#include <array>
#include <cstdint>
#include <cstring>

namespace dynpb::internal {
namespace {

// A pair of bytes is of this kind if its three nibbles are each in the set.
struct PairKind {
  uint16_t first_high;
  uint16_t first_low;
  uint16_t second_high;
};

constexpr uint16_t Nibbles(int from, int to) {
  return static_cast<uint16_t>((2 << to) - (1 << from));
}
constexpr uint16_t kAny = Nibbles(0, 0xf);
constexpr uint16_t kTrail = Nibbles(8, 0xb);

constexpr std::array<PairKind, 8> kPairKinds = {{
    {Nibbles(0xc, 0xf), kAny, kAny & ~kTrail},                  // Cut short.
    {Nibbles(0, 7), kAny, kTrail},                              // No lead.
    {Nibbles(0xc, 0xc), Nibbles(0, 1), kTrail},                 // Over-long.
    {Nibbles(0xe, 0xe), Nibbles(0, 0), Nibbles(8, 9)},          // Over-long.
    {Nibbles(0xe, 0xe), Nibbles(0xd, 0xd), Nibbles(0xa, 0xb)},  // Surrogate.
    {Nibbles(0xf, 0xf), Nibbles(4, 0xf), Nibbles(9, 0xb)},      // Too large.
    // Over-long, or too large.
    {Nibbles(0xf, 0xf), Nibbles(0, 0) | Nibbles(5, 0xf), Nibbles(8, 8)},
    // Two trailing bytes: right only in a character of three or four.
    {kTrail, kAny, kTrail},
}};

// For each nibble, one bit for each kind that it can be part of.
constexpr std::array<uint8_t, 32> KindsBy(uint16_t PairKind::*nibble) {
  std::array<uint8_t, 32> table = {};
  for (size_t i = 0; i < table.size(); ++i) {
    for (size_t kind = 0; kind < kPairKinds.size(); ++kind) {
      table[i] |= (kPairKinds[kind].*nibble >> i % 16 & 1) << kind;
    }
  }
  return table;
}
constexpr auto kByFirstHigh = KindsBy(&PairKind::first_high);
constexpr auto kByFirstLow = KindsBy(&PairKind::first_low);
constexpr auto kBySecondHigh = KindsBy(&PairKind::second_high);

DYNPB_TARGET_AVX2 __m256i Load32(const void* p) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(p));
}

DYNPB_TARGET_AVX2 __m256i LookUp(const std::array<uint8_t, 32>& table,
                                 __m256i nibbles) {
  return _mm256_shuffle_epi8(Load32(table.data()),
                             nibbles & _mm256_set1_epi8(0x0f));
}

// Not zero if a byte of `bytes` cannot follow the three before it.
DYNPB_TARGET_AVX2 __m256i Faults(__m256i before, __m256i bytes) {
  const __m256i across = _mm256_permute2x128_si256(before, bytes, 0x21);
  const __m256i back1 = _mm256_alignr_epi8(bytes, across, 15);
  const __m256i back2 = _mm256_alignr_epi8(bytes, across, 14);
  const __m256i back3 = _mm256_alignr_epi8(bytes, across, 13);
  const __m256i kinds = LookUp(kByFirstHigh, _mm256_srli_epi16(back1, 4)) &
                        LookUp(kByFirstLow, back1) &
                        LookUp(kBySecondHigh, _mm256_srli_epi16(bytes, 4));
  const __m256i third_or_fourth =
      _mm256_subs_epu8(back2, _mm256_set1_epi8(0xe0 - 0x80)) |
      _mm256_subs_epu8(back3, _mm256_set1_epi8(0xf0 - 0x80));
  return kinds ^ (third_or_fourth & _mm256_set1_epi8(-0x80));
}

DYNPB_TARGET_AVX2 bool IsAscii(const char* p) {
  return _mm256_movemask_epi8(Load32(p)) == 0;
}

// The `size` bytes at `p`, fewer than 32, and then zeros.
DYNPB_TARGET_AVX2 __m256i LoadTail(const char* p, size_t size,
                                   const char* readable_end) {
  if (readable_end - p >= 32) {
    const __m256i positions =
        _mm256_setr_epi64x(0x0706050403020100, 0x0f0e0d0c0b0a0908,
                           0x1716151413121110, 0x1f1e1d1c1b1a1918);
    return Load32(p) &
           _mm256_cmpgt_epi8(_mm256_set1_epi8(static_cast<char>(size)),
                             positions);
  }
  char tail[32] = {};
  if (size != 0) std::memcpy(tail, p, size);
  return Load32(tail);
}

// Out of line, so that ASCII doesn't pay for setting up its constants.
DYNPB_TARGET_AVX2 __attribute__((noinline)) bool IsValidFrom(
    const char* p, const char* end, const char* readable_end) {
  __m256i before = _mm256_setzero_si256();
  __m256i faults = _mm256_setzero_si256();
  for (; end - p >= 32; p += 32) {
    faults |= Faults(before, Load32(p));
    before = Load32(p);
  }
  // The zeros after the tail show up a last character that is cut short.
  faults |=
      Faults(before, LoadTail(p, static_cast<size_t>(end - p), readable_end));
  return _mm256_testz_si256(faults, faults) != 0;
}

}  // namespace

DYNPB_TARGET_AVX2 bool IsValidUtf8Avx2(std::string_view text,
                                       const char* readable_end) {
  const char* p = text.data();
  const char* end = p + text.size();
  while (end - p > 32 && IsAscii(p)) p += 32;
  if (end - p <= 32 && text.size() >= 32 && IsAscii(end - 32)) return true;
  return IsValidFrom(p, end, readable_end);
}

}  // namespace dynpb::internal

#endif  // DYNPB_X86_64
