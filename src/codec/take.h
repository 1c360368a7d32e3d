// The parser's input cursor. Each function reads the value that starts at `at`,
// which is before `end`, and moves `at` past it. It returns false if the value
// is malformed or passes `end`.

#ifndef DYNPB_SRC_CODEC_TAKE_H_
#define DYNPB_SRC_CODEC_TAKE_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// Code on the quick path makes no call. Where it would need one, it returns
// false, as it does for a fault.
enum class Path : uint8_t { kQuick, kGeneral };

// `ReadVarint`, without the check that the first byte is there. The quick path
// needs `readable_end`, up to which the input may be read.
template <Path kPath = Path::kGeneral>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool TakeVarint(
    const char*& at, const char* end, uint64_t& value,
    const char* readable_end = nullptr) {
  value = static_cast<uint8_t>(*at);
  if (ABSL_PREDICT_TRUE(value < 0x80)) {
    at += 1;
    return true;
  }
  if (ABSL_PREDICT_TRUE(end - at >= 2 && static_cast<int8_t>(at[1]) >= 0)) {
    value += (uint64_t{static_cast<uint8_t>(at[1])} - 1) << 7;
    at += 2;
    return true;
  }
  const Varint varint = kPath == Path::kQuick ? ReadAnyVarint(at, readable_end)
                                              : ReadLongVarint(at, end);
  value = varint.value;
  at = varint.next;
  return at != nullptr && at <= end;
}

// A length, and that many bytes.
template <Path kPath = Path::kGeneral>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool TakePayload(
    const char*& at, const char* end, std::string_view& payload) {
  size_t size = static_cast<uint8_t>(*at++);
  if (ABSL_PREDICT_FALSE(size >= 0x80)) {
    if (ABSL_PREDICT_TRUE(at != end && static_cast<int8_t>(*at) >= 0)) {
      size += (size_t{static_cast<uint8_t>(*at++)} - 1) << 7;
    } else {
      if (kPath == Path::kQuick) return false;
      uint32_t long_size = 0;
      at = ReadVarint32(at - 1, end, &long_size);
      if (at == nullptr) return false;
      size = long_size;
    }
  }
  if (ABSL_PREDICT_FALSE(size > static_cast<size_t>(end - at))) return false;
  payload = {at, size};
  at += size;
  return true;
}

template <typename Traits, Path kPath = Path::kGeneral>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool TakeNumber(
    const char*& at, const char* end, typename Traits::Type& value,
    const char* readable_end = nullptr) {
  if constexpr (Traits::kWireType == WireType::kVarint) {
    uint64_t bits = 0;
    if (ABSL_PREDICT_FALSE(!TakeVarint<kPath>(at, end, bits, readable_end))) {
      return false;
    }
    value = Traits::Decode(bits);
  } else {
    if (ABSL_PREDICT_FALSE(end - at < Traits::kSize)) return false;
    value = Load<typename Traits::Type>(at);
    at += Traits::kSize;
  }
  return true;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_TAKE_H_
