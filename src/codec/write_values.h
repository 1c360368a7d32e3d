// Writes the records of all but messages, backwards.
//
// Each function writes before `p`, where the buffer's slack is writable. It
// returns the start of what it wrote, or null if the output is too large.

#ifndef DYNPB_SRC_CODEC_WRITE_VALUES_H_
#define DYNPB_SRC_CODEC_WRITE_VALUES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <type_traits>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/cpu.h"
#include "src/codec/output_buffer.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"
#include "src/message/type_traits.h"
#include "src/wire/packed.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// A call would cost more than the copy of a string up to this size.
inline constexpr size_t kLongestInlineCopy = 127;

static_assert(OutputBuffer::kSlack >= kPackedWriteSlack + kLongestInlineCopy);

// A parser fills its arena upwards, so what is written next mostly lies a
// little lower, where the processor doesn't expect a reader to go.
ABSL_ATTRIBUTE_ALWAYS_INLINE inline void PrefetchBefore(const void* address,
                                                        size_t distance) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(
      reinterpret_cast<uintptr_t>(address) - distance));
}

// A field's tag. A loop holds a copy, which no store to the output can change.
struct EncodedTag {
  explicit EncodedTag(const Field& field)
      : bytes(field.tag_bytes), size(field.tag_size) {}

  char* Prepend(char* p) const {
    Store(p - sizeof(bytes), bytes);
    return p - size;
  }

  uint64_t bytes;
  size_t size;
};

ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* PrependTag(const Field& field,
                                                     char* p) {
  return EncodedTag(field).Prepend(p);
}

template <typename Traits>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline char* PrependNumber(const char* slot,
                                                        char* p) {
  if constexpr (Traits::kWireType == WireType::kVarint) {
    const uint64_t value = Traits::Encode(Load<typename Traits::Type>(slot));
    return ABSL_PREDICT_TRUE(value < 0x4000) ? PrependVarint(value, p)
                                             : PrependAnyVarint(value, p);
  } else {
    std::memcpy(p - Traits::kSize, slot, Traits::kSize);
    return p - Traits::kSize;
  }
}

// Copies a block from each end, which may overlap.
template <size_t kBlock>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline void CopyEnds(const char* from, size_t size,
                                                  char* to) {
  std::memcpy(to, from, kBlock);
  std::memcpy(to + size - kBlock, from + size - kBlock, kBlock);
}

ABSL_ATTRIBUTE_ALWAYS_INLINE inline void CopyShort(const char* from,
                                                   size_t size, char* to) {
  if (size >= 16) {
    if (size <= 32) return CopyEnds<16>(from, size, to);
    if (size <= 64) return CopyEnds<32>(from, size, to);
    CopyEnds<64>(from, size, to);
  } else if (size >= 8) {
    CopyEnds<8>(from, size, to);
  } else if (size >= 4) {
    CopyEnds<4>(from, size, to);
  } else if (size != 0) {
    to[size / 2] = from[size / 2];
    CopyEnds<1>(from, size, to);
  }
}

ABSL_ATTRIBUTE_NOINLINE inline char* WriteLongBytes(const Field& field,
                                                    std::string_view bytes,
                                                    char* p,
                                                    OutputBuffer& out) {
  if (ABSL_PREDICT_FALSE(!out.Prepend(bytes, p))) return nullptr;
  return PrependTag(field, PrependVarint(bytes.size(), p));
}

// Moves `p`, and returns false where the others return null.
template <typename Traits>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool WriteValue(const Field& field,
                                                    const char* slot, char*& p,
                                                    OutputBuffer& out) {
  if constexpr (Traits::kIsString) {
    const char* data = Load<const char*>(slot + offsetof(StoredString, data));
    const size_t size = Load<uint32_t>(slot + offsetof(StoredString, size));
    if (ABSL_PREDICT_FALSE(size > kLongestInlineCopy)) {
      p = WriteLongBytes(field, {data, size}, p, out);
      return p != nullptr;
    }
    PrefetchBefore(data, 128);
    p -= size;
    CopyShort(data, size, p);
    *--p = static_cast<char>(size);
  } else {
    p = PrependNumber<Traits>(slot, p);
  }
  p = PrependTag(field, p);
  return true;
}

// A record for each element. Moves `p`, as `WriteValue` does.
template <typename Traits>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool WriteList(const Field& field,
                                                   const List& list, char*& p,
                                                   OutputBuffer& out) {
  const char* first = list.data<char>();
  const char* element = list.at(list.size, Traits::kSize);
  do {
    if (ABSL_PREDICT_FALSE(!out.Reserve(p))) return false;
    if constexpr (Traits::kIsNumber) {
      constexpr size_t kFitInSlack =
          OutputBuffer::kSlack / (kMaxTagBytes + kMaxVarintBytes + 1);
      const char* stop =
          element - std::min(static_cast<size_t>(element - first),
                             kFitInSlack * Traits::kSize);
      const EncodedTag tag(field);
      do {
        element -= Traits::kSize;
        p = tag.Prepend(PrependNumber<Traits>(element, p));
      } while (element != stop);
    } else {
      element -= Traits::kSize;
      if (ABSL_PREDICT_FALSE(!WriteValue<Traits>(field, element, p, out))) {
        return false;
      }
    }
  } while (element != first);
  return true;
}

// One packed record.
template <typename Traits, typename T = typename Traits::Type>
ABSL_ATTRIBUTE_NOINLINE char* WriteRun(const Field& field, const List& list,
                                       char* p, OutputBuffer& out) {
  if constexpr (Traits::kWireType != WireType::kVarint ||
                Traits::kType == FieldType::kBool) {
    const size_t size = list.size * sizeof(T);
    if (size > kLongestInlineCopy) {
      return WriteLongBytes(field, {list.data<char>(), size}, p, out);
    }
    CopyShort(list.data<char>(), size, p - size);
    return PrependTag(field, PrependVarint(size, p - size));
  } else {
    // In batches, so that room for the worst case is never much room.
    constexpr size_t kBatch = 128;
    const size_t after = out.SizeAt(p);
    for (size_t left = list.size; left != 0;) {
      const size_t count = std::min(left, kBatch);
      left -= count;
      if (!out.Reserve(p, count * kMaxVarintBytes, count)) return nullptr;
      const T* values = list.data<T>() + left;
      if constexpr (Traits::kIsZigZag) {
        std::conditional_t<sizeof(T) == 4, uint32_t, T> coded[kBatch];
        std::transform(values, values + count, coded, Traits::Encode);
        p = PrependPacked(coded, count, p, BestCpuLevel());
      } else {
        p = PrependPacked(values, count, p, BestCpuLevel());
      }
    }
    return PrependTag(field, PrependVarint(out.SizeAt(p) - after, p));
  }
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_WRITE_VALUES_H_
