// The parser's input cursor. Each function reads the value that starts at `at`,
// which is before `end`, and moves `at` past it. It returns false if the value
// is malformed or passes `end`.

#ifndef DYNPB_SRC_CODEC_TAKE_H_
#define DYNPB_SRC_CODEC_TAKE_H_

#include <cstdint>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// `ReadVarint`, without the check that the first byte is there.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool TakeVarint(const char*& at,
                                                    const char* end,
                                                    uint64_t& value) {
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
  const Varint varint = ReadLongVarint(at, end);
  value = varint.value;
  at = varint.next;
  return at != nullptr;
}

// A length, and that many bytes.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool TakePayload(
    const char*& at, const char* end, std::string_view& payload) {
  const char* start = at;
  uint64_t size = 0;
  if (ABSL_PREDICT_FALSE(!TakeVarint(at, end, size) ||
                         at - start > kMaxTagBytes ||
                         size > static_cast<uint64_t>(end - at))) {
    return false;
  }
  payload = {at, size};
  at += size;
  return true;
}

template <typename Traits>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool TakeNumber(
    const char*& at, const char* end, typename Traits::Type& value) {
  if constexpr (Traits::kWireType == WireType::kVarint) {
    uint64_t bits = 0;
    if (ABSL_PREDICT_FALSE(!TakeVarint(at, end, bits))) return false;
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
