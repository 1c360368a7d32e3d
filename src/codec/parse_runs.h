// Appends many numbers to a list at once: a packed run, or records in a row.

#ifndef DYNPB_SRC_CODEC_PARSE_RUNS_H_
#define DYNPB_SRC_CODEC_PARSE_RUNS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/codec/parse_state.h"
#include "src/codec/take.h"
#include "src/message/slots.h"
#include "src/wire/packed.h"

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
    T* last = ReadPacked(p, end, state.readable_end(), out, state.cpu_level());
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

// `run` is not empty, and `block` is the block of `field` in `message`.
template <typename Traits, typename T = typename Traits::Type>
ABSL_ATTRIBUTE_NOINLINE bool ReadPackedRun(std::string_view run, Block& message,
                                           Block& block, const Field& field,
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
      if (!std::all_of(list.data<T>() + before, list.data<T>() + list.size,
                       [&](T number) { return field.Declares(number); })) {
        list.size = before;
        const bool ok = state.ReadEnumRun(run, message, field, list);
        if (list.size == 0) block.present &= ~field.bit;
        return ok;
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

// Appends the records from `p` on that start with the bytes of `tag`, to a list
// that is present. It stops before anything unusual, and returns where.
template <typename Traits, typename T = typename Traits::Type>
ABSL_ATTRIBUTE_NOINLINE const char* ReadRepeats(std::string_view tag,
                                                const char* p, const char* end,
                                                Block& block,
                                                const Field& field,
                                                ParseState& state) {
  constexpr std::ptrdiff_t kWord = 8;  // More than any tag takes.
  if (end - p < kWord) return p;
  const uint64_t mask = (uint64_t{1} << 8 * tag.size()) - 1;
  const uint64_t wanted = Load<uint64_t>(tag.data()) & mask;
  const auto repeats = [&] {
    return end - p >= kWord && (Load<uint64_t>(p) & mask) == wanted;
  };
  for (bool usual = true; usual && repeats();) {
    List* list = &ListIn(block.at(field.offset));
    if (list->size == list->capacity) list = state.Reserve(block, field, 1);
    if (list == nullptr) break;
    T* out = list->data<T>() + list->size;
    T* const full = list->data<T>() + list->capacity;
    do {
      const char* next = p + tag.size();
      usual = TakeNumber<Traits>(next, end, *out);
      if constexpr (Traits::kType == FieldType::kEnum) {
        usual = usual && field.Declares(*out);
      }
      if (ABSL_PREDICT_FALSE(!usual)) break;
      p = next;
    } while (++out != full && repeats());
    list->size = static_cast<uint32_t>(out - list->data<T>());
  }
  return p;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_RUNS_H_
