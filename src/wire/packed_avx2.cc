// Varints of up to four bytes are coded eight at a time, each in a 32-bit lane,
// with no branch on their lengths. A batch with a longer one goes one by one.

#include "src/wire/avx2.h"

#ifdef DYNPB_X86_64

#include <immintrin.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "absl/base/attributes.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

template <size_t kBytes>
struct alignas(kBytes) Shuffle {
  uint8_t from[kBytes];
};

// For each set of positions among eight at which varints start: gives each
// varint a lane, with the four bytes from its start. Spare lanes are zero.
constexpr std::array<Shuffle<32>, 256> MakeGathers() {
  std::array<Shuffle<32>, 256> table = {};
  for (size_t starts = 0; starts < table.size(); ++starts) {
    size_t size = 0;
    for (size_t i = 0; i < 32; ++i) {
      if ((starts >> i / 4 & 1) != 0) {
        table[starts].from[size++] = static_cast<uint8_t>(i / 4 + i % 4);
      }
    }
    while (size < 32) table[starts].from[size++] = 0x80;
  }
  return table;
}

// For each four lengths, two bits each and less one: moves the used bytes of
// four lanes together, at the end of the vector.
constexpr std::array<Shuffle<16>, 256> MakeJoins() {
  std::array<Shuffle<16>, 256> table = {};
  for (size_t lengths = 0; lengths < table.size(); ++lengths) {
    size_t place = 16;
    for (size_t i = 16; i-- > 0;) {
      if (i % 4 <= (lengths >> i / 4 * 2 & 3)) {
        table[lengths].from[--place] = static_cast<uint8_t>(i);
      }
    }
  }
  return table;
}

constexpr auto kGathers = MakeGathers();
constexpr auto kJoins = MakeJoins();

DYNPB_TARGET_AVX2 __m256i Lanes(uint32_t value) {
  __m256i lanes = _mm256_set1_epi32(static_cast<int>(value));
  // Hides the constant, which g++ would build again at every turn of a loop.
  asm("" : "+x"(lanes));
  return lanes;
}

template <typename T>
DYNPB_TARGET_AVX2 void StoreLanes(__m256i values, T* out) {
  auto* to = reinterpret_cast<__m256i*>(out);
  if constexpr (sizeof(T) == 4) {
    _mm256_storeu_si256(to, values);
  } else {
    _mm256_storeu_si256(to,
                        _mm256_cvtepu32_epi64(_mm256_castsi256_si128(values)));
    _mm256_storeu_si256(
        to + 1, _mm256_cvtepu32_epi64(_mm256_extracti128_si256(values, 1)));
  }
}

// Eight words from `words`, of which only the first `count` are read. The rest
// are zero.
DYNPB_TARGET_AVX2 __m256i LoadWords(const int* words, int count) {
  if (count >= 8) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(words));
  }
  return _mm256_maskload_epi32(
      words, _mm256_cmpgt_epi32(_mm256_set1_epi32(count),
                                _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));
}

// Loads `count` values, at most eight, into the first lanes, and zeros into the
// rest. Returns false if one needs more than 28 bits.
template <typename T>
DYNPB_TARGET_AVX2 bool LoadLanes(const T* values, int count, __m256i* lanes) {
  const auto* words = reinterpret_cast<const int*>(values);
  if constexpr (sizeof(T) == 4) {
    *lanes = LoadWords(words, count);
    return _mm256_testz_si256(*lanes, Lanes(0xf0000000)) != 0;
  } else {
    const __m256i low = LoadWords(words, 2 * count);
    const __m256i high = LoadWords(words + 8, 2 * count - 8);
    *lanes =
        _mm256_permutevar8x32_epi32(low | _mm256_slli_epi64(high, 32),
                                    _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
    return _mm256_testz_si256(low | high, _mm256_set1_epi64x(-(1 << 28))) != 0;
  }
}

// Writes four lanes of varint bytes before `p`. `continued` has a bit for each
// byte that another follows.
DYNPB_TARGET_AVX2 char* PrependFour(__m128i bytes, uint32_t continued,
                                    uint32_t lengths, char* p) {
  const auto* join = reinterpret_cast<const __m128i*>(&kJoins[lengths]);
  _mm_storeu_si128(reinterpret_cast<__m128i*>(p - 16),
                   _mm_shuffle_epi8(bytes, _mm_load_si128(join)));
  return p - 4 - _mm_popcnt_u32(continued);
}

DYNPB_TARGET_AVX2 ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* PrependEight(
    __m256i values, char* p) {
  __m256i bytes = (values & Lanes(0x3fff)) |
                  _mm256_slli_epi32(_mm256_srli_epi32(values, 14), 16);
  bytes = _mm256_add_epi16(bytes, bytes & Lanes(0x3f803f80));
  const __m256i later = _mm256_srli_epi32(bytes, 8) |
                        _mm256_srli_epi32(bytes, 16) |
                        _mm256_srli_epi32(bytes, 24);
  bytes |= _mm256_add_epi8(later, Lanes(0x7f7f7f7f)) & Lanes(0x80808080);

  // Each lane's nibble here is 0, 1, 3 or 7, which these steps make 0 to 3.
  const auto continued = static_cast<uint32_t>(_mm256_movemask_epi8(bytes));
  const uint32_t lengths = _pext_u32(
      continued - (continued >> 1 & 0x33333333) - (continued >> 2 & 0x11111111),
      0x33333333);
  p = PrependFour(_mm256_extracti128_si256(bytes, 1), continued >> 16,
                  lengths >> 8, p);
  return PrependFour(_mm256_castsi256_si128(bytes), continued & 0xffff,
                     lengths & 0xff, p);
}

// Writes up to eight values. The zeros that fill up a short batch are rotated
// to its front, where each takes one byte, which is then given up.
template <typename T>
DYNPB_TARGET_AVX2 ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* PrependBatch(
    const T* values, int count, char* p) {
  __m256i lanes;
  if (ABSL_PREDICT_FALSE(!LoadLanes(values, count, &lanes))) {
    while (count != 0)
      p = PrependVarint(static_cast<uint64_t>(values[--count]), p);
    return p;
  }
  if (count == 8) return PrependEight(lanes, p);
  const __m256i rotation = _mm256_add_epi32(
      _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(count));
  return PrependEight(_mm256_permutevar8x32_epi32(lanes, rotation), p) + 8 -
         count;
}

constexpr size_t kSmallBatch = 32;

// Writes `kSmallBatch` values before `p`, if each takes one byte. The compiler
// makes vector code of this loop.
template <typename T>
DYNPB_TARGET_AVX2 bool PrependSmall(const T* values, char* p) {
  std::make_unsigned_t<T> all_bits = 0;
  char bytes[kSmallBatch];
  for (size_t i = 0; i < kSmallBatch; ++i) {
    all_bits |= static_cast<std::make_unsigned_t<T>>(values[i]);
    bytes[i] = static_cast<char>(values[i]);
  }
  if (all_bits >= 0x80) return false;
  std::memcpy(p - kSmallBatch, bytes, kSmallBatch);
  return true;
}

// Returns false if the varint at `p` is over-long. Ten bytes are readable.
DYNPB_TARGET_AVX2 bool ReadOne(const char* p, uint64_t* value) {
  const auto word = Load<uint64_t>(p);
  const uint64_t stops = ~word & 0x8080808080808080;
  *value = _pext_u64(word & _blsmsk_u64(stops), 0x7f7f7f7f7f7f7f7f);
  if (ABSL_PREDICT_TRUE(stops != 0)) return true;
  const uint64_t ninth = static_cast<uint8_t>(p[8]);
  const uint64_t tenth = ninth < 0x80 ? 0 : static_cast<uint8_t>(p[9]);
  *value |= (ninth & 0x7f) << 56 | tenth << 63;
  return tenth < 0x80;
}

}  // namespace

// Each step takes the varints that start in the next eight bytes, so no step
// waits for the one before to learn its position.
template <typename T>
DYNPB_TARGET_AVX2 T* ReadPackedAvx2(const char* p, const char* end, T* out) {
  uint32_t first_starts = 1;
  for (; p < end; p += 8) {
    const __m128i window = _mm_loadu_si128(reinterpret_cast<const __m128i*>(p));
    const auto continued = static_cast<uint32_t>(_mm_movemask_epi8(window));
    const auto left = static_cast<uint32_t>(end - p < 8 ? end - p : 8);
    uint32_t starts = _bzhi_u32(~continued << 1 | first_starts, left);
    first_starts = ~continued >> 7 & 1;

    const uint32_t two_more = continued & continued >> 1;
    if (ABSL_PREDICT_FALSE((starts & two_more & two_more >> 2) != 0)) {
      for (; starts != 0; starts &= starts - 1) {
        uint64_t value = 0;
        if (!ReadOne(p + _tzcnt_u32(starts), &value)) return nullptr;
        *out++ = static_cast<T>(value);
      }
      continue;
    }
    const __m256i bytes = _mm256_shuffle_epi8(
        _mm256_broadcastsi128_si256(window),
        _mm256_load_si256(reinterpret_cast<const __m256i*>(&kGathers[starts])));
    // Less one, the flags of last bytes become ones up to the first of them.
    const __m256i own_bits = _mm256_sub_epi32(
        _mm256_andnot_si256(bytes, Lanes(0x80808080)), Lanes(1));
    const __m256i sevens = bytes & own_bits & Lanes(0x7f7f7f7f);
    StoreLanes(
        _mm256_madd_epi16(_mm256_maddubs_epi16(Lanes(0x80018001), sevens),
                          Lanes(0x40000001)),
        out);
    out += _mm_popcnt_u32(starts);
  }
  return out;
}

template <typename T>
DYNPB_TARGET_AVX2 char* PrependPackedAvx2(const T* values, size_t count,
                                          char* p) {
  // Enums and small counts. The first miss ends it, so other runs lose little.
  while (count >= kSmallBatch &&
         PrependSmall(values + count - kSmallBatch, p)) {
    count -= kSmallBatch;
    p -= kSmallBatch;
  }
  for (; count >= 8; count -= 8) p = PrependBatch(values + count - 8, 8, p);
  return count == 0 ? p : PrependBatch(values, static_cast<int>(count), p);
}

template int32_t* ReadPackedAvx2(const char*, const char*, int32_t*);
template uint32_t* ReadPackedAvx2(const char*, const char*, uint32_t*);
template int64_t* ReadPackedAvx2(const char*, const char*, int64_t*);
template char* PrependPackedAvx2(const int32_t*, size_t, char*);
template char* PrependPackedAvx2(const uint32_t*, size_t, char*);
template char* PrependPackedAvx2(const int64_t*, size_t, char*);

}  // namespace dynpb::internal

#endif  // DYNPB_X86_64
