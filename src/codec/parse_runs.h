// Appends many numbers to a list at once: a packed run, or records in a row.

#ifndef DYNPB_SRC_CODEC_PARSE_RUNS_H_
#define DYNPB_SRC_CODEC_PARSE_RUNS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/numeric/bits.h"
#include "src/base/cpu.h"
#include "src/codec/parse_state.h"
#include "src/codec/take.h"
#include "src/message/slots.h"
#include "src/wire/packed.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// Returns the end of the values in `out`, or null if one is malformed.
template <typename Traits, typename T = typename Traits::Type>
T* DecodeVarints(std::string_view run, T* out, const ParseState& state) {
  const char* p = run.data();
  const char* end = p + run.size();
  if constexpr (Traits::kType == FieldType::kBool) {
    for (uint64_t bits = 0; p != end; *out++ = bits != 0) {
      p = ReadVarint(p, end, &bits);
      if (p == nullptr) return nullptr;
    }
    return out;
  } else {
    T* last = ReadPacked(p, end, state.readable_end(), out, BestCpuLevel());
    if (Traits::kIsZigZag && last != nullptr) {
      for (; out != last; ++out)
        *out = Traits::Decode(static_cast<uint64_t>(*out));
    }
    return last;
  }
}

// Where there is room, a first run is decoded into the top of the arena, as if
// each byte were a value, and the arena takes back what is left. That saves
// counting it first.
template <typename Traits, typename T = typename Traits::Type>
bool StartVarintList(std::string_view run, Block& block, const Field& field,
                     ParseState& state) {
  Arena& arena = state.arena();
  List* list = List::New(run.size() + kPackedReadSlack, sizeof(T), arena);
  T* last = DecodeVarints<Traits>(run, list->data<T>(), state);
  if (ABSL_PREDICT_FALSE(last == nullptr)) return false;
  list->size = list->capacity = static_cast<uint32_t>(last - list->data<T>());
  arena.ShrinkLast(reinterpret_cast<char*>(list),
                   sizeof(List) + list->size * sizeof(T));
  block.present |= field.bit;
  Store(block.at(field.offset), list);
  return true;
}

template <typename Traits, typename T = typename Traits::Type>
ABSL_ATTRIBUTE_NOINLINE bool ExtendVarintList(std::string_view run,
                                              Block& block, const Field& field,
                                              ParseState& state) {
  List* list =
      state.Reserve(block, field, CountVarints(run) + kPackedReadSlack);
  if (list == nullptr) return false;
  T* last = DecodeVarints<Traits>(run, list->data<T>() + list->size, state);
  if (last == nullptr) {
    if (list->size == 0) block.present &= ~field.bit;
    return false;
  }
  list->size = static_cast<uint32_t>(last - list->data<T>());
  return true;
}

// Most enums count up from zero, so one comparison, which vectorizes, settles
// it.
inline bool DeclaresAll(const Field& field, const int32_t* first,
                        const int32_t* last) {
  const auto first_gap =
      static_cast<uint32_t>(absl::countr_one(field.small_values));
  uint32_t in_doubt = 0;
  for (const int32_t* number = first; number != last; ++number) {
    in_doubt += static_cast<uint32_t>(*number) >= first_gap;
  }
  return in_doubt == 0 ||
         std::all_of(first, last, [&](int32_t n) { return field.Declares(n); });
}

template <typename Traits, typename T = typename Traits::Type>
bool AppendPackedRun(std::string_view run, Block& block, const Field& field,
                     ParseState& state) {
  if constexpr (Traits::kWireType == WireType::kVarint) {
    const bool first = (block.present & field.bit) == 0;
    const uint32_t before = first ? 0 : ListIn(block.at(field.offset)).size;
    const size_t most =
        sizeof(List) + (run.size() + kPackedReadSlack + 8) * sizeof(T);
    if (!(first && state.arena().HasRoom(most)
              ? StartVarintList<Traits>(run, block, field, state)
              : ExtendVarintList<Traits>(run, block, field, state))) {
      return false;
    }
    if constexpr (Traits::kType == FieldType::kEnum) {
      List& list = ListIn(block.at(field.offset));
      if (!DeclaresAll(field, list.data<T>() + before,
                       list.data<T>() + list.size)) {
        list.size = before;
        return state.ReadEnumRun(run, block, field);
      }
    }
    return true;
  } else {
    if (run.size() % sizeof(T) != 0) return false;
    List* list = state.Reserve(block, field, run.size() / sizeof(T));
    if (list == nullptr) return false;
    std::memcpy(list->data<T>() + list->size, run.data(), run.size());
    list->size += static_cast<uint32_t>(run.size() / sizeof(T));
    return true;
  }
}

// `run` is not empty, and `block` is the block of `field` in the cursor's
// message. Returns the end of the run, or null.
template <typename Traits>
ABSL_ATTRIBUTE_NOINLINE const char* ReadPackedRun(std::string_view run,
                                                  Block& block,
                                                  const Field& field,
                                                  ParseState& state) {
  return AppendPackedRun<Traits>(run, block, field, state)
             ? run.data() + run.size()
             : nullptr;
}

// Recognizes the records of one field in a row. Those that hold a fixed-width
// value or a one-byte varint all have one size, so a loop over them needs only
// a load and a comparison for each: `TakeShortest`. Longer varints that fit a
// word with their tag go through `TakeWords`.
template <typename Traits, typename T = typename Traits::Type>
class Row {
 public:
  static constexpr bool kIsVarint = Traits::kWireType == WireType::kVarint;
  static constexpr size_t kWord = 8;  // More than any tag and one byte take.

  // A word is readable at the start of `tag`.
  explicit Row(std::string_view tag)
      : tag_size_(tag.size()),
        mask_((uint64_t{1} << 8 * tag.size()) - 1),
        tag_(Load<uint64_t>(tag.data()) & mask_) {}

  size_t shortest() const { return tag_size_ + (kIsVarint ? 1 : sizeof(T)); }
  // This many bytes must lie between a record's start and the end.
  size_t margin() const { return std::max(kWord, shortest()); }

  bool ContinuesAt(const char* p) const {
    return (Load<uint64_t>(p) & mask_) == tag_;
  }

  // Takes the records of the shortest size that start at or before `last`.
  ABSL_ATTRIBUTE_ALWAYS_INLINE void TakeShortest(const char*& p,
                                                 const char* last,
                                                 uint64_t declared,
                                                 T*& out) const {
    // A closed enum's value must also be below 64, to be a bit of `declared`.
    constexpr bool kIsClosed = Traits::kType == FieldType::kEnum;
    constexpr uint64_t kClearBits = kIsClosed ? 0xc0 : kIsVarint ? 0x80 : 0;
    const uint64_t mask = mask_ | kClearBits << 8 * tag_size_;
    for (; p <= last && (Load<uint64_t>(p) & mask) == tag_; p += shortest()) {
      if constexpr (kIsVarint) {
        const uint64_t bits = static_cast<uint8_t>(p[tag_size_]);
        if (kIsClosed && ABSL_PREDICT_FALSE((declared >> bits & 1) == 0)) break;
        *out++ = Traits::Decode(bits);
      } else {
        *out++ = Load<T>(p + tag_size_);
      }
    }
  }

  // Whether the record at `p` has a varint of three bytes or more.
  bool IsLongAt(const char* p) const {
    return (Load<uint64_t>(p) >> 8 * tag_size_ & 0x8080) == 0x8080;
  }

  // Takes the varint records that fit a word and start at or before `last`, and
  // returns the new `p` and `out`. Ids and times mostly keep their length, and
  // while they do, a record's position doesn't wait for the bytes before it.
  ABSL_ATTRIBUTE_NOINLINE std::pair<const char*, T*> TakeWords(const char* p,
                                                               const char* last,
                                                               T* out) const {
    const Row row = *this;  // Stores through `out` can't change a copy.
    const uint64_t flags = 0x8080808080808080 & ~row.mask_;
    while (p <= last && row.ContinuesAt(p)) {
      const uint64_t stops = ~Load<uint64_t>(p) & flags;
      if (stops == 0) break;
      const int size = absl::countr_zero(stops) / 8 + 1;
      const uint64_t record = stops ^ (stops - 1);
      // The tag and the continuation flags, which give the size.
      const uint64_t mask = row.mask_ | (flags & record);
      const uint64_t expected = Load<uint64_t>(p) & mask;
      do {
        *out++ = Traits::Decode(
            JoinSevens((Load<uint64_t>(p) & record) >> 8 * row.tag_size_));
        p += size;
      } while (p <= last && (Load<uint64_t>(p) & mask) == expected);
    }
    return {p, out};
  }

 private:
  size_t tag_size_;
  uint64_t mask_;
  uint64_t tag_;
};

// Appends the records from `p` on that have the tag of the cursor's, to a list
// that is present. It stops before anything unusual, and returns where.
template <typename Traits, typename T = typename Traits::Type>
ABSL_ATTRIBUTE_NOINLINE const char* ReadRepeats(const char* p, Block& block,
                                                const Field& field,
                                                ParseState& state) {
  const char* const end = state.cursor().end;
  if (static_cast<size_t>(end - p) < Row<Traits>::kWord) return p;
  std::string_view tag(state.cursor().p, 1);
  while (static_cast<int8_t>(tag.back()) < 0) {
    tag = {tag.data(), tag.size() + 1};
  }
  const Row<Traits> row(tag);
  bool usual = true;
  while (usual && static_cast<size_t>(end - p) >= row.margin() &&
         row.ContinuesAt(p)) {
    List* list = &ListIn(block.at(field.offset));
    if (list->size == list->capacity) list = state.Reserve(block, field, 1);
    if (list == nullptr) break;
    // The list has room for every record that starts at or before `last`.
    const char* const last =
        p + std::min(static_cast<size_t>(end - p) - row.margin(),
                     (list->capacity - list->size - 1) * row.shortest());
    T* out = list->data<T>() + list->size;
    row.TakeShortest(p, last, field.small_values, out);
    if constexpr (Row<Traits>::kIsVarint && Traits::kType != FieldType::kEnum) {
      if (p <= last && row.IsLongAt(p)) {
        std::tie(p, out) = row.TakeWords(p, last, out);
      }
    }
    // A row that has one longer varint mostly has many.
    while (Row<Traits>::kIsVarint && p <= last && row.ContinuesAt(p)) {
      const char* next = p + tag.size();
      usual = TakeNumber<Traits, Path::kQuick>(next, end, *out,
                                               state.readable_end());
      if constexpr (Traits::kType == FieldType::kEnum) {
        usual = usual && field.Declares(*out);
      }
      if (ABSL_PREDICT_FALSE(!usual)) break;
      p = next;
      ++out;
    }
    list->size = static_cast<uint32_t>(out - list->data<T>());
  }
  return p;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_RUNS_H_
