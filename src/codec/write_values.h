// Writes the records of all but messages, backwards.
//
// Each function writes before `p`, where the buffer's slack is writable. It
// returns the start of what it wrote, or null if the output is too large. One
// that is given the cursor moves that, and returns false for null.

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
#include "src/codec/copy_bytes.h"
#include "src/codec/hot_loop.h"
#include "src/codec/output_buffer.h"
#include "src/codec/write_cursor.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"
#include "src/message/type_traits.h"
#include "src/wire/packed.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

static_assert(OutputBuffer::kSlack >= kPackedWriteSlack + kLongestShortCopy);

// `PrependVarint`, without a call.
DYNPB_STEP inline char* PrependInline(uint64_t value, char* p) {
  return ABSL_PREDICT_TRUE(value < 0x4000) ? PrependVarint(value, p)
                                           : PrependAnyVarint(value, p);
}

// A varint of one or two bytes, without a branch on which.
DYNPB_STEP inline char* PrependShortVarint(size_t value, char* p) {
  const size_t is_long = value >= 0x80;
  p[-1] = static_cast<char>(value >> 7 * is_long);
  p[-2] = static_cast<char>(value | 0x80);
  return p - 1 - is_long;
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

DYNPB_STEP inline char* PrependTag(const Field& field, char* p) {
  return EncodedTag(field).Prepend(p);
}

template <typename Traits>
DYNPB_STEP inline char* PrependNumber(const char* slot, char* p) {
  if constexpr (Traits::kWireType == WireType::kVarint) {
    return PrependInline(Traits::Encode(Load<typename Traits::Type>(slot)), p);
  } else {
    std::memcpy(p - Traits::kSize, slot, Traits::kSize);
    return p - Traits::kSize;
  }
}

ABSL_ATTRIBUTE_NOINLINE inline char* WriteLongBytes(const Field& field,
                                                    std::string_view bytes,
                                                    char* p,
                                                    OutputBuffer& out) {
  if (ABSL_PREDICT_FALSE(!out.Prepend(bytes, p))) return nullptr;
  return PrependTag(field, PrependVarint(bytes.size(), p));
}

template <typename Traits>
DYNPB_STEP inline bool WriteValue(const Field& field, const char* slot,
                                  WriteCursor& cursor) {
  char*& p = cursor.at.p;
  if constexpr (Traits::kIsString) {
    const char* data = Load<const char*>(slot + offsetof(StoredString, data));
    const size_t size = Load<uint32_t>(slot + offsetof(StoredString, size));
    PrefetchBefore(data, 128);
    if (ABSL_PREDICT_TRUE(size <= kLongestShortCopy)) {
      p -= size;
      CopyShort(data, size, p);
      *--p = static_cast<char>(size);
    } else if (ABSL_PREDICT_TRUE(cursor.state.out.CanCopy(p, size))) {
      p -= size;
      CopyLongBackwards(data, size, p);
      p = PrependShortVarint(size, p);
    } else {
      return cursor.WriteByCall([&](char* saved) DYNPB_STEP {
        return WriteLongBytes(field, {data, size}, saved, cursor.state.out);
      });
    }
  } else {
    p = PrependNumber<Traits>(slot, p);
  }
  p = PrependTag(field, p);
  return true;
}

// A record for each element.
template <typename Traits>
DYNPB_STEP inline bool WriteList(const Field& field, const List& list,
                                 WriteCursor& cursor) {
  char*& p = cursor.at.p;
  const char* first = list.data<char>();
  const char* element = list.at(list.size, Traits::kSize);
  do {
    if (ABSL_PREDICT_FALSE(!cursor.MakeSlack())) return false;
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
      if (ABSL_PREDICT_FALSE(!WriteValue<Traits>(field, element, cursor))) {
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
    if (size > kLongestShortCopy) {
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

template <typename Traits>
DYNPB_STEP inline bool WritePacked(const Field& field, const List& list,
                                   WriteCursor& cursor) {
  return cursor.WriteByCall([&](char* p) DYNPB_STEP {
    return WriteRun<Traits>(field, list, p, cursor.state.out);
  });
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_WRITE_VALUES_H_
