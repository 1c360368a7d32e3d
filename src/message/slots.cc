#include "src/message/slots.h"

namespace dynpb::internal {

const Field* WhichOneof(const Layout& layout, const Block& message,
                        const OneofDescriptor& oneof) {
  const Field& first = layout.field(oneof.fields().front());
  if (first.indirect) {
    const Field* last = LastMemberSet(message, oneof);
    return last != nullptr && FindSlot(message, *last) != nullptr ? last
                                                                  : nullptr;
  }
  const uint64_t set = message.present & ~first.other_bits;
  if (set == 0) return nullptr;
  return &layout.fields()[static_cast<size_t>(absl::countr_zero(set))];
}

void ClearField(Block& message, const Field& field) {
  Block* block = field.page == 0 ? &message : FindPage(message, field);
  if (block != nullptr) block->present &= ~field.bit;
  if (HasPages(message) && field.descriptor->is_required()) {
    message.extras->sparse->required_seen = 0;
  }
}

}  // namespace dynpb::internal
