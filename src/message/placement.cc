#include "src/message/placement.h"

#include <algorithm>
#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "src/message/arena.h"
#include "src/message/map_storage.h"

namespace dynpb::internal {
namespace {

size_t OwnSlotSize(const Field& field) {
  if (field.is_map()) return sizeof(Map);
  return field.is_list() ? sizeof(void*) : field.value_size;
}

// The members of a oneof that are in one block share a slot.
struct Slot {
  const OneofDescriptor* oneof;
  size_t size;
  uint64_t bits;  // Of the fields that use it.
};
using Slots = absl::InlinedVector<Slot, kMaxFieldsInBlock>;

// How many of the leading fields the message itself may hold. A page costs far
// more than a slot, so these include the first few extensions, if the bits then
// stay in the order of the numbers.
size_t CountCandidates(const MessageDescriptor& type,
                       const std::vector<Field>& fields) {
  constexpr size_t kMostExtensions = 4;
  const size_t own = type.fields().size();
  if (own == fields.size() || DescriptorAccess::is_message_set(type) ||
      (own != 0 && fields[own].tag < fields[own - 1].tag)) {
    return own;
  }
  return std::min(fields.size(), own + kMostExtensions);
}

// Makes slots for the leading fields that fit in a block, and returns how
// many do.
size_t FillBlock(absl::Span<Field> fields, Slots& slots) {
  size_t size = sizeof(Block);
  size_t count = 0;
  for (Field& field : fields.subspan(0, kMaxFieldsInBlock)) {
    const OneofDescriptor* oneof = field.descriptor->containing_oneof();
    auto* slot = oneof == nullptr
                     ? slots.end()
                     : std::find_if(slots.begin(), slots.end(),
                                    [&](Slot s) { return s.oneof == oneof; });
    const size_t before = slot == slots.end() ? 0 : slot->size;
    const size_t after = std::max(before, OwnSlotSize(field));
    size += after - before;
    if (size > Layout::kMaxSize) break;
    if (slot == slots.end()) slot = &slots.emplace_back(Slot{oneof, 0, 0});
    field.bit = uint64_t{1} << count++;
    slot->size = after;
    slot->bits |= field.bit;
  }
  return count;
}

// Lays out the slots without padding, the most aligned first. Returns the size
// of the block.
size_t AssignOffsets(const Slots& slots, absl::Span<Field> fields) {
  size_t offset = sizeof(Block);
  for (const size_t size : {16, 8, 12, 4, 1}) {
    for (const Slot& slot : slots) {
      if (slot.size != size) continue;
      for (uint64_t bits = slot.bits; bits != 0; bits &= bits - 1) {
        Field& field = fields[static_cast<size_t>(absl::countr_zero(bits))];
        field.offset = static_cast<uint16_t>(offset);
        field.other_bits = ~slot.bits;
      }
      offset += size;
    }
  }
  return Arena::Aligned(offset);
}

void MarkIndirect(const MessageDescriptor& type, std::vector<Field>& fields) {
  std::vector<bool> paged_oneofs(type.oneofs().size());
  const auto flag_of = [&](const OneofDescriptor* oneof) {
    return paged_oneofs[static_cast<size_t>(oneof - type.oneofs().data())];
  };
  // Backwards, since pages come after the message itself.
  for (auto field = fields.rbegin(); field != fields.rend(); ++field) {
    field->indirect = field->page != 0;
    if (const OneofDescriptor* oneof = field->descriptor->containing_oneof()) {
      field->indirect = field->indirect || flag_of(oneof);
      flag_of(oneof) = field->indirect;
    }
  }
}

}  // namespace

size_t PlaceFields(const MessageDescriptor& type, std::vector<Field>& fields) {
  absl::Span<Field> rest = absl::MakeSpan(fields);
  Slots slots;
  const size_t own =
      FillBlock(rest.first(CountCandidates(type, fields)), slots);
  const size_t message_size = AssignOffsets(slots, rest);
  rest.remove_prefix(own);
  for (uint32_t page = 1; !rest.empty(); ++page) {
    slots.clear();
    const size_t count = FillBlock(rest, slots);
    const size_t size = AssignOffsets(slots, rest);
    for (Field& field : rest.subspan(0, count)) {
      field.page = page;
      field.page_words = static_cast<uint8_t>(size / 8);
    }
    rest.remove_prefix(count);
  }
  if (own != fields.size()) MarkIndirect(type, fields);
  return message_size;
}

}  // namespace dynpb::internal
