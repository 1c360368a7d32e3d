// Reads and writes the fields of a message. The rules of presence and oneofs
// are written here, for every format.
//
// Nothing here checks a value: `field` belongs to the message's type, `T` is
// its `TypeTraits::Type`, and the value is valid for it.
//
// A field that is present is never an empty list or map, nor the zero of a
// field without presence. That holds after an exception too, so nothing that
// allocates may come between marking a field as present and filling its slot.

#ifndef DYNPB_SRC_MESSAGE_SLOTS_H_
#define DYNPB_SRC_MESSAGE_SLOTS_H_

#include <algorithm>
#include <cstdint>
#include <new>
#include <string_view>
#include <type_traits>

#include "absl/base/optimization.h"
#include "absl/numeric/bits.h"
#include "dynpb/internal/block.h"
#include "src/message/arena.h"
#include "src/message/extras.h"
#include "src/message/layout.h"
#include "src/message/list_storage.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

// An empty message of any type.
inline constexpr Block kEmptyMessage;

inline Block& NewMessage(const Layout& layout, Arena& arena) {
  return *new (arena.AllocateAligned(layout.size())) Block();
}

// Reading ---------------------------------------------------------------------

// The field's slot, or null if the field is absent.
inline const char* FindSlot(const Block& message, const Field& field) {
  const Block* block = field.page == 0 ? &message : FindPage(message, field);
  return block != nullptr && (block->present & field.bit) != 0
             ? block->at(field.offset)
             : nullptr;
}

// What a slot, or an element of a list, holds. A number is `Load<T>(slot)`.
inline std::string_view StringIn(const char* slot) {
  return Load<StoredString>(slot).view();
}
inline Block& MessageIn(const char* slot) { return *Load<Block*>(slot); }
// For a map, its entries: messages whose key and value are both present.
inline List& ListIn(const char* slot) { return *Load<List*>(slot); }

// The value of a singular field, or `T()` if it is absent.
template <typename T>
T GetOrZero(const Block& message, const Field& field) {
  const char* slot = FindSlot(message, field);
  return slot == nullptr ? T() : Load<T>(slot);
}

// The size of a list or a map.
inline size_t CountOf(const Block& message, const Field& field) {
  const char* slot = FindSlot(message, field);
  return slot == nullptr ? 0 : ListIn(slot).size;
}

// The member of `oneof` that is set, or null.
const Field* WhichOneof(const Layout& layout, const Block& message,
                        const OneofDescriptor& oneof);

// Calls `visit(field, slot)` for each present field by number, until it returns
// false. Returns whether none did.
template <typename Visitor>
bool ForEachField(const Layout& layout, const Block& message, Visitor&& visit) {
  const auto visit_all = [&](const FieldSet& set) {
    for (uint64_t bits = set.bits; bits != 0; bits &= bits - 1) {
      const Field& field = set.first[absl::countr_zero(bits)];
      if (!visit(field, set.block->at(field.offset))) return false;
    }
    return true;
  };
  if (ABSL_PREDICT_TRUE(!HasPages(message))) {
    return visit_all({layout.fields().data(), message.present, &message});
  }
  const FieldSets sets = SortedFields(layout, message);
  return std::all_of(sets.begin(), sets.end(), visit_all);
}

// Writing ---------------------------------------------------------------------

// The block that holds the field's slot, made ready for a write to it.
inline Block& BlockFor(Block& message, const Field& field, Arena& arena) {
  return ABSL_PREDICT_FALSE(field.indirect)
             ? IndirectBlockFor(message, field, arena)
             : message;
}

// Marks the field as present, in place of the rest of its oneof. The caller
// fills the slot that this returns.
inline char* Claim(Block& block, const Field& field) {
  block.present = (block.present & field.other_bits) | field.bit;
  return block.at(field.offset);
}

// The compiler would take a whole string through the stack.
inline void Store(char* slot, StoredString value) {
  Store<const char*>(slot + offsetof(StoredString, data), value.data);
  Store<uint32_t>(slot + offsetof(StoredString, size), value.size);
}

void ClearField(Block& message, const Field& field);

// Whether a field without presence is absent with this value. -0.0 is a value.
template <typename T>
bool IsZero(T value) {
  if constexpr (std::is_same_v<T, StoredString>) {
    return value.size == 0;
  } else if constexpr (std::is_floating_point_v<T>) {
    using Bits = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;
    return Load<Bits>(&value) == 0;
  } else {
    return value == T();
  }
}

// Sets a singular field. A string's bytes must live as long as the message:
// see `Arena::Copy`. A message must be on the same arena, and in no other slot.
template <typename T>
void SetValue(Block& message, const Field& field, T value, Arena& arena) {
  Block& block = BlockFor(message, field, arena);
  Store(Claim(block, field), value);
  if (field.shape == Shape::kImplicit && IsZero(value)) {
    block.present &= field.other_bits;
  }
}

// The singular submessage, which is added if it was absent.
inline Block& MutableMessage(Block& message, const Field& field, Arena& arena) {
  Block& block = BlockFor(message, field, arena);
  if ((block.present & field.bit) == 0) {
    Block* child = &NewMessage(field.child(), arena);
    Store(Claim(block, field), child);
  }
  return MessageIn(block.at(field.offset));
}

// The list of `field`, which is in `block`, with room for `more` elements, or
// null if it cannot hold so many. The caller adds at least one.
inline List* ReserveList(Block& block, const Field& field, size_t more,
                         Arena& arena) {
  char* slot = block.at(field.offset);
  List* list = (block.present & field.bit) != 0
                   ? List::Reserve(&ListIn(slot), more, field.value_size, arena)
                   : List::New(std::max(more, List::kFirstCapacity),
                               field.value_size, arena);
  if (ABSL_PREDICT_FALSE(list == nullptr)) return nullptr;
  block.present |= field.bit;
  Store(slot, list);
  return list;
}

// The most bytes that `ReserveList` takes from the arena for `more` elements.
inline size_t ReserveCostIn(const Block& block, const Field& field,
                            size_t more) {
  if ((block.present & field.bit) == 0) {
    return List::Bytes(std::max(more, List::kFirstCapacity), field.value_size);
  }
  const List& list = ListIn(block.at(field.offset));
  if (more <= list.capacity - list.size) return 0;
  return List::Bytes(list.GrownCapacity(more), field.value_size);
}

// The same, where the field's block is not at hand.
inline size_t ReserveCost(const Block& message, const Field& field,
                          size_t more) {
  const Block* block = field.page == 0 ? &message : FindPage(message, field);
  return ReserveCostIn(block == nullptr ? kEmptyMessage : *block, field, more);
}

// Appends to a list of fewer than `List::kMaxSize` elements, as any list is
// that one input has filled. The rules of `SetValue` hold.
template <typename T>
void AddValue(Block& message, const Field& field, T value, Arena& arena) {
  List* list = ReserveList(BlockFor(message, field, arena), field, 1, arena);
  list->data<T>()[list->size++] = value;
}

// Appends an empty message.
inline Block& AddMessage(Block& message, const Field& field, Arena& arena) {
  Block& element = NewMessage(field.child(), arena);
  AddValue(message, field, &element, arena);
  return element;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_SLOTS_H_
