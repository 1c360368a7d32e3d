// Goes between the public handles and the storage behind them.

#ifndef DYNPB_SRC_REFLECTION_HANDLE_ACCESS_H_
#define DYNPB_SRC_REFLECTION_HANDLE_ACCESS_H_

#include <cstdint>

#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/list.h"
#include "dynpb/map.h"
#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"
#include "dynpb/value.h"

namespace dynpb::internal {

struct HandleAccess {
  static const Layout& layout(const MessageView& view) { return *view.layout_; }
  static const Block& block(const MessageView& view) { return *view.block_; }
  static Block& mutable_block(const MessageRef& ref) {
    return *ref.mutable_block_;
  }
  static Root& root(const MessageRef& ref) { return *ref.root_; }

  static MessageView View(const Layout& layout, const Block& message) {
    return {&layout, &message};
  }
  static MessageRef Ref(const Layout& layout, Block& message, Root& root) {
    return {&layout, &message, &root};
  }
  // For `ListView` and `MapView`, and for `ListRef` and `MapRef`.
  template <typename Handle>
  static Handle FieldView(const Field& field, const Block& message) {
    return {&field, &message};
  }
  template <typename Handle>
  static Handle FieldRef(const Field& field, Block& message, Root& root) {
    return {&field, &message, &root};
  }
  template <typename Handle>
  static const Field& field(const Handle& list_or_map) {
    return *list_or_map.field_;
  }
  template <typename Handle>
  static const Block& message(const Handle& list_or_map) {
    return *list_or_map.message_;
  }

  static const auto& key(const FieldKey& key) { return key.key_; }
  // Of an integer or a bool, extended to 64 bits.
  static uint64_t bits(const Value& value) { return value.bits_; }
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_HANDLE_ACCESS_H_
