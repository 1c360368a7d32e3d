// Appends a packed run to its field's list.

#ifndef DYNPB_SRC_CODEC_PARSE_PACKED_H_
#define DYNPB_SRC_CODEC_PARSE_PACKED_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "src/codec/parse_state.h"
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
  if constexpr (Traits::kType == FieldType::kEnum) {
    return state.ReadEnumRun(run, message, field);
  } else if constexpr (Traits::kWireType == WireType::kVarint) {
    const size_t most =
        sizeof(List) + (run.size() + kPackedReadSlack + 8) * sizeof(T);
    return (block.present & field.bit) == 0 && state.arena().HasRoom(most)
               ? StartVarintList<Traits>(run, block, field, state)
               : ExtendVarintList<Traits>(run, block, field, state);
  } else {
    if (run.size() % sizeof(T) != 0) return false;
    List* list = state.Reserve(block, field, run.size() / sizeof(T));
    if (list == nullptr) return false;
    std::memcpy(list->data<T>() + list->size, run.data(), run.size());
    list->size += static_cast<uint32_t>(run.size() / sizeof(T));
    return true;
  }
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CODEC_PARSE_PACKED_H_
