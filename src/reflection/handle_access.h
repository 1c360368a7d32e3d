// Goes between the public handles and the storage behind them.

#ifndef DYNPB_SRC_REFLECTION_HANDLE_ACCESS_H_
#define DYNPB_SRC_REFLECTION_HANDLE_ACCESS_H_

#include <cstdint>
#include <memory>

#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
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

  static std::shared_ptr<const DescriptorPool>& pool(DynamicMessage& message) {
    return message.pool_;
  }

  // Calls `use` with the key's name, number or descriptor.
  template <typename Use>
  static auto VisitKey(const FieldKey& key, Use use) {
    if (key.by_ == FieldKey::By::kDescriptor) return use(key.descriptor());
    return key.by_ == FieldKey::By::kName ? use(key.name()) : use(key.number());
  }

  // A number that knows its enum, as one that is read from a field does.
  static Value EnumNumber(int32_t number, const EnumDescriptor* type) {
    Value value = number;
    value.data_ = type;
    return value;
  }
  static bool is_enum_descriptor(const Value& value) {
    return (value.tag_ & Value::kIsEnumDescriptor) != 0;
  }
  // Of a `kInt32`. Null unless it is an enum's.
  static const EnumDescriptor* enum_type(const Value& value) {
    return static_cast<const EnumDescriptor*>(value.data_);
  }
  // `T` is one that `value.As` allows.
  template <typename T>
  static T Read(const Value& value) {
    return value.Read<T>();
  }
  // Of an integer or a bool, extended to 64 bits.
  static uint64_t bits(const Value& value) { return value.bits_; }
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_HANDLE_ACCESS_H_
