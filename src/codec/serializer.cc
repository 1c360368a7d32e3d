// Writes a message backwards, last field first. The length of a submessage is
// then known when its prefix is due, so one pass does it, with no sizes cached.

#include "src/codec/serializer.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/message_set.h"
#include "src/codec/output_buffer.h"
#include "src/message/map_storage.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/packed.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

#define DYNPB_STEP ABSL_ATTRIBUTE_ALWAYS_INLINE

static_assert(OutputBuffer::kSlack >= kPackedWriteSlack);

DYNPB_STEP inline int TakeHighestBit(uint64_t& bits) {
  const int highest = 63 ^ __builtin_clzll(bits);
  bits ^= uint64_t{1} << highest;
  return highest;
}

DYNPB_STEP inline char* PrependTag(const Field& field, char* p) {
  const size_t size = field.tag_size;
  Store(p - sizeof(field.tag_bytes), field.tag_bytes);
  return p - size;
}

template <typename Traits>
DYNPB_STEP inline char* PrependNumber(typename Traits::Type value, char* p) {
  if constexpr (Traits::kWireType == WireType::kVarint) {
    return PrependVarint(Traits::Encode(value), p);
  } else {
    Store(p - sizeof(value), value);
    return p - sizeof(value);
  }
}

// A step writes before `p`, and moves `p` to the start of what it wrote. One
// that is out of line returns the new `p`, or null on failure.
class Serializer {
 public:
  Serializer(const SerializeOptions& options, int depth)
      : out_(MaxMessageBytes(options.limits)),
        depth_left_(std::max(options.limits.max_depth, depth) - depth),
        options_(options) {}

  absl::Status Run(const Layout& layout, const Block& message,
                   absl::FunctionRef<void(const Serialized&)> take) {
    char* p = out_.start();
    if (!WriteMessage(layout, message, p) ||
        out_.SizeAt(p) > MaxMessageBytes(options_.limits)) {
      return At(layout.type().full_name(),
                depth_left_ < 0 ? TooDeep(options_.limits.max_depth)
                                : TooLarge(options_.limits));
    }
    if (missing_ != 0 && !options_.allow_partial) {
      DYNPB_RETURN_IF_ERROR(CheckRequired(layout, message));
    }
    take(out_.Finish(p));
    return absl::OkStatus();
  }

 private:
  DYNPB_STEP bool WriteMessage(const Layout& layout, const Block& message,
                               char*& p) {
    missing_ |= layout.required_bits() & ~message.present;
    p = ABSL_PREDICT_TRUE(message.extras == nullptr)
            ? WriteFields(layout.fields().data(), message.present, message, p)
            : WriteWithExtras(layout, message, p);
    return p != nullptr;
  }

  // Writes `fields[i]` of `block` for each bit `i` of `bits`, so absent fields
  // cost nothing. It leaves the buffer's slack writable.
  char* WriteFields(const Field* fields, uint64_t bits, const Block& block,
                    char* p) {
    while (true) {
      if (ABSL_PREDICT_FALSE(!out_.Reserve(p))) return nullptr;
      if (bits == 0) return p;
      const Field& field = fields[TakeHighestBit(bits)];
      if (ABSL_PREDICT_FALSE(!WriteField(field, block.at(field.offset), p))) {
        return nullptr;
      }
    }
  }

  DYNPB_STEP bool WriteField(const Field& field, const char* slot, char*& p) {
#define DYNPB_CASE(shape, type, Step)                \
  case Index(MakeOp(Shape::shape, FieldType::type)): \
    return Step<TypeTraits<FieldType::type>>(field, slot, p);
#define DYNPB_CASES(type)                                \
  case Index(MakeOp(Shape::kImplicit, FieldType::type)): \
    DYNPB_CASE(kExplicit, type, WriteSingular)           \
    DYNPB_CASE(kList, type, WriteList)
#define DYNPB_PACKED_CASE(type) DYNPB_CASE(kPacked, type, WriteRun)
    switch (Index(field.op)) {
      DYNPB_CODED_TYPES(DYNPB_CASES)
      DYNPB_CASES(kMessage)
      DYNPB_CASES(kGroup)
      DYNPB_CODED_NUMBERS(DYNPB_PACKED_CASE)
      case Index(MakeOp(Shape::kMap, FieldType::kMessage)):
        if (!options_.deterministic) {
          return WriteList<TypeTraits<FieldType::kMessage>>(field, slot, p);
        }
        p = WriteSortedMap(field, ListIn(slot), p);
        return p != nullptr;
      default:
        __builtin_unreachable();
    }
#undef DYNPB_PACKED_CASE
#undef DYNPB_CASES
#undef DYNPB_CASE
  }

  template <typename Traits>
  DYNPB_STEP bool WriteSingular(const Field& field, const char* slot,
                                char*& p) {
    return WriteRecord<Traits>(field, Load<typename Traits::Type>(slot), p);
  }

  template <typename Traits>
  DYNPB_STEP bool WriteList(const Field& field, const char* slot, char*& p) {
    const auto elements = ListIn(slot).elements<typename Traits::Type>();
    const auto* element = elements.end();
    do {
      if (ABSL_PREDICT_FALSE((Traits::kIsNumber && !out_.Reserve(p)) ||
                             !WriteRecord<Traits>(field, *--element, p))) {
        return false;
      }
    } while (element != elements.begin());
    return true;
  }

  // For a number, the slack is writable.
  template <typename Traits, typename T>
  DYNPB_STEP bool WriteRecord(const Field& field, T value, char*& p) {
    if constexpr (Traits::kIsNumber) {
      p = PrependNumber<Traits>(value, p);
    } else if constexpr (Traits::kIsString) {
      if (ABSL_PREDICT_FALSE(!out_.Prepend(value.view(), p))) return false;
      p = PrependVarint(value.size, p);
    } else if constexpr (Traits::kType == FieldType::kGroup) {
      // The slack that the last group left holds its tag and this one.
      p = PrependVarint(field.tag + 1, p);
      if (ABSL_PREDICT_FALSE(!WriteNested(field, *value, p))) return false;
    } else {
      if (ABSL_PREDICT_FALSE(!WriteWithLength(field, *value, p))) return false;
    }
    p = PrependTag(field, p);
    return true;
  }

  DYNPB_STEP bool WriteNested(const Field& field, const Block& message,
                              char*& p) {
    if (ABSL_PREDICT_FALSE(--depth_left_ < 0 ||
                           !WriteMessage(field.child(), message, p))) {
      return false;
    }
    ++depth_left_;
    return true;
  }

  DYNPB_STEP bool WriteWithLength(const Field& field, const Block& message,
                                  char*& p) {
    const size_t after = out_.SizeAt(p);
    if (ABSL_PREDICT_FALSE(!WriteNested(field, message, p))) return false;
    p = PrependVarint(out_.SizeAt(p) - after, p);
    return true;
  }

  template <typename Traits>
  DYNPB_STEP bool WriteRun(const Field& field, const char* slot, char*& p) {
    const size_t after = out_.SizeAt(p);
    p = WriteRunPayload<Traits>(ListIn(slot), p);
    if (ABSL_PREDICT_FALSE(p == nullptr)) return false;
    p = PrependTag(field, PrependVarint(out_.SizeAt(p) - after, p));
    return true;
  }

  template <typename Traits, typename T = typename Traits::Type>
  ABSL_ATTRIBUTE_NOINLINE char* WriteRunPayload(const List& list, char* p) {
    if constexpr (Traits::kWireType != WireType::kVarint ||
                  Traits::kType == FieldType::kBool) {
      return out_.Prepend({list.data<char>(), list.size * sizeof(T)}, p)
                 ? p
                 : nullptr;
    } else {
      // In batches, so that room for the worst case is never much room.
      constexpr size_t kBatch = 128;
      for (size_t left = list.size; left != 0;) {
        const size_t count = std::min(left, kBatch);
        left -= count;
        if (!out_.Reserve(p, count * kMaxVarintBytes, count)) return nullptr;
        const T* values = list.data<T>() + left;
        if constexpr (Traits::kIsZigZag) {
          std::conditional_t<sizeof(T) == 4, uint32_t, T> coded[kBatch];
          std::transform(values, values + count, coded, Traits::Encode);
          p = PrependPacked(coded, count, p, cpu_level_);
        } else {
          p = PrependPacked(values, count, p, cpu_level_);
        }
      }
      return p;
    }
  }

  ABSL_ATTRIBUTE_NOINLINE char* WriteSortedMap(const Field& field,
                                               const List& entries, char* p) {
    const size_t outer = sorted_.size();
    AppendSortedEntries(field, entries, &sorted_);
    while (sorted_.size() != outer) {
      const Block* entry = sorted_.back();
      sorted_.pop_back();
      if (!WriteRecord<TypeTraits<FieldType::kMessage>>(field, entry, p)) {
        return nullptr;
      }
    }
    return p;
  }

  ABSL_ATTRIBUTE_NOINLINE char* WriteWithExtras(const Layout& layout,
                                                const Block& message, char* p) {
    if (!out_.Prepend(UnknownFields(message), p)) return nullptr;
    if (!HasPages(message)) {
      return WriteFields(layout.fields().data(), message.present, message, p);
    }
    const FieldSets sets = SortedFields(layout, message);
    for (auto set = sets.rbegin(); set != sets.rend() && p != nullptr; ++set) {
      p = layout.is_message_set()
              ? WriteSetItems(*set, p)
              : WriteFields(set->first, set->bits, *set->block, p);
    }
    return p;
  }

  char* WriteSetItems(const FieldSet& items, char* p) {
    for (uint64_t bits = items.bits; bits != 0;) {
      const Field& field = items.first[TakeHighestBit(bits)];
      p = PrependVarint(kSetItemEndTag, p);
      if (!WriteWithLength(field, MessageIn(items.block->at(field.offset)),
                           p)) {
        return nullptr;
      }
      p = PrependVarint(kSetPayloadTag, p);
      p = PrependVarint(static_cast<uint64_t>(field.descriptor->number()), p);
      p = PrependVarint(kSetItemTag, PrependVarint(kSetTypeTag, p));
      if (!out_.Reserve(p)) return nullptr;
    }
    return p;
  }

  OutputBuffer out_;
  int depth_left_;        // Stays negative once the limit has been passed.
  uint64_t missing_ = 0;  // Not zero if a required field may be.
  CpuLevel cpu_level_ = BestCpuLevel();
  const SerializeOptions& options_;
  std::vector<const Block*> sorted_;  // A stack of the open maps' entries.
};

#undef DYNPB_STEP

}  // namespace

absl::Status SerializeBinary(const Layout& layout, const Block& message,
                             const SerializeOptions& options,
                             absl::FunctionRef<void(const Serialized&)> take,
                             int depth) {
  return Serializer(options, depth).Run(layout, message, take);
}

}  // namespace dynpb::internal
