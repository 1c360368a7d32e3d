#include "src/json/scan/base64.h"

#include <array>
#include <cstdint>

#include "src/base/unaligned.h"

#ifdef DYNPB_X86_64
#include <immintrin.h>
#endif

namespace dynpb::internal::json {
namespace {

constexpr std::string_view kAlphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// The value of each digit, and -1 for any other byte.
constexpr std::array<int8_t, 256> kValues = [] {
  std::array<int8_t, 256> values{};
  for (int8_t& value : values) value = -1;
  for (int8_t i = 0; i < 64; ++i) values[kAlphabet[i]] = i;
  values['-'] = values['+'];
  values['_'] = values['/'];
  return values;
}();

// The two digits of each 12 bits.
constexpr std::array<uint16_t, 4096> kPairs = [] {
  std::array<uint16_t, 4096> pairs{};
  for (size_t i = 0; i < pairs.size(); ++i) {
    pairs[i] =
        static_cast<uint16_t>(kAlphabet[i >> 6] | kAlphabet[i & 63] << 8);
  }
  return pairs;
}();

// A group is three bytes, or four digits. Only the last may be shorter.
inline char* EncodeGroup(uint32_t bits, char* out) {
  Store(out, kPairs[bits >> 12]);
  Store(out + 2, kPairs[bits & 4095]);
  return out + 4;
}

// The low 24 bits are the group's, and a byte that is no digit sets the top
// one.
inline uint32_t BitsOfGroup(std::string_view digits) {
  uint32_t bits = 0;
  for (size_t i = 0; i < digits.size(); ++i) {
    bits |= static_cast<uint32_t>(kValues[static_cast<uint8_t>(digits[i])])
            << (18 - 6 * i);
  }
  return bits;
}

#ifdef DYNPB_X86_64
// The vector versions take whole blocks off the front of their input, and leave
// the rest to the portable code.

DYNPB_TARGET_AVX2 __m256i InBothHalves(__m128i half) {
  return _mm256_broadcastsi128_si256(half);
}

DYNPB_TARGET_AVX2 __m256i Between(__m256i bytes, char low, char high) {
  return _mm256_cmpgt_epi8(bytes, _mm256_set1_epi8(low - 1)) &
         _mm256_cmpgt_epi8(_mm256_set1_epi8(high + 1), bytes);
}

DYNPB_TARGET_AVX2 __m256i Either(__m256i bytes, char one, char other) {
  return _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(one)) |
         _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(other));
}

// Adds `amount` to the bytes that `mask` selects.
DYNPB_TARGET_AVX2 __m256i AddWhere(__m256i mask, __m256i bytes, int amount) {
  return _mm256_add_epi8(bytes,
                         mask & _mm256_set1_epi8(static_cast<char>(amount)));
}

// Each half of a block loads 16 bytes and uses 12.
constexpr size_t kBlockLoad = 28;

DYNPB_TARGET_AVX2 char* EncodeBlocksAvx2(std::string_view& bytes, char* out) {
  for (; bytes.size() >= kBlockLoad; bytes.remove_prefix(24), out += 32) {
    const __m256i loaded =
        _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(bytes.data() + 12),
                            reinterpret_cast<const __m128i*>(bytes.data()));
    // One group in each 32 bits, as a big-endian number.
    const __m256i groups = _mm256_shuffle_epi8(
        loaded, InBothHalves(_mm_setr_epi8(2, 1, 0, -1, 5, 4, 3, -1, 8, 7, 6,
                                           -1, 11, 10, 9, -1)));
    const __m256i values =
        _mm256_srli_epi32(groups, 18) |
        (_mm256_srli_epi32(groups, 4) & _mm256_set1_epi32(63 << 8)) |
        (_mm256_slli_epi32(groups, 10) & _mm256_set1_epi32(63 << 16)) |
        (_mm256_slli_epi32(groups, 24) & _mm256_set1_epi32(63 << 24));
    // Each run of the alphabet starts a jump after the end of the one before.
    __m256i digits = _mm256_add_epi8(values, _mm256_set1_epi8('A'));
    for (const int last : {25, 51, 61, 62}) {
      digits = AddWhere(
          _mm256_cmpgt_epi8(values, _mm256_set1_epi8(static_cast<char>(last))),
          digits, kAlphabet[last + 1] - kAlphabet[last] - 1);
    }
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), digits);
  }
  return out;
}

DYNPB_TARGET_AVX2 char* DecodeBlocksAvx2(std::string_view& text, char* out) {
  for (; text.size() >= 32; text.remove_prefix(32), out += 24) {
    const __m256i digits =
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text.data()));
    const __m256i upper = Between(digits, 'A', 'Z');
    const __m256i lower = Between(digits, 'a', 'z');
    const __m256i decimal = Between(digits, '0', '9');
    const __m256i is_62 = Either(digits, '+', '-');
    const __m256i is_63 = Either(digits, '/', '_');
    const __m256i in_a_run = upper | lower | decimal;
    if (_mm256_movemask_epi8(in_a_run | is_62 | is_63) != -1) break;
    __m256i values = AddWhere(upper, digits & in_a_run, 0 - 'A');
    values = AddWhere(lower, values, 26 - 'a');
    values = AddWhere(decimal, values, 52 - '0');
    values = AddWhere(is_63, AddWhere(is_62, values, 62), 63);
    // Joins pairs of 6 bits, then pairs of 12, and closes the gaps.
    const __m256i groups = _mm256_madd_epi16(
        _mm256_maddubs_epi16(values, _mm256_set1_epi16(1 << 8 | 1 << 6)),
        _mm256_set1_epi32(1 << 16 | 1 << 12));
    const __m256i halves = _mm256_shuffle_epi8(
        groups, InBothHalves(_mm_setr_epi8(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13,
                                           12, -1, -1, -1, -1)));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out),
                        _mm256_permutevar8x32_epi32(
                            halves, _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 3, 7)));
  }
  return out;
}
#endif

}  // namespace

char* EncodeBase64(std::string_view bytes, char* out,
                   [[maybe_unused]] CpuLevel level) {
#ifdef DYNPB_X86_64
  if (bytes.size() >= kBlockLoad && level >= CpuLevel::kAvx2) {
    std::string_view rest = bytes;  // So that `bytes` stays in registers.
    out = EncodeBlocksAvx2(rest, out);
    bytes = rest;
  }
#endif
  for (; bytes.size() >= 4; bytes.remove_prefix(3)) {
    out =
        EncodeGroup(__builtin_bswap32(Load<uint32_t>(bytes.data())) >> 8, out);
  }
  if (bytes.empty()) return out;
  const auto byte = [&](size_t i) -> uint32_t {
    return i < bytes.size() ? static_cast<uint8_t>(bytes[i]) : 0;
  };
  out = EncodeGroup(byte(0) << 16 | byte(1) << 8 | byte(2), out);
  if (bytes.size() < 3) out[-1] = '=';
  if (bytes.size() < 2) out[-2] = '=';
  return out;
}

char* DecodeBase64(std::string_view text, char* out,
                   [[maybe_unused]] CpuLevel level) {
  text = WithoutPadding(text);
#ifdef DYNPB_X86_64
  if (text.size() >= sizeof(__m256i) && level >= CpuLevel::kAvx2) {
    std::string_view rest = text;
    out = DecodeBlocksAvx2(rest, out);
    text = rest;
  }
#endif
  uint32_t all = 0;
  for (; text.size() >= 4; text.remove_prefix(4), out += 3) {
    const uint32_t bits = BitsOfGroup({text.data(), 4});
    Store(out, __builtin_bswap32(bits << 8));
    all |= bits;
  }
  if (text.size() >= 2) {
    const char last[] = {text[0], text[1], text.size() == 3 ? text[2] : 'A'};
    const uint32_t bits = BitsOfGroup({last, sizeof(last)});
    Store(out, __builtin_bswap16(static_cast<uint16_t>(bits >> 8)));
    out += text.size() - 1;
    all |= bits;
  }
  return text.size() == 1 || all >> 31 != 0 ? nullptr : out;
}

}  // namespace dynpb::internal::json
