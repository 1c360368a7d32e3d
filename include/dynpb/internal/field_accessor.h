// Not part of the API. Lets `Get` and `Set` reach a field inline.

#ifndef DYNPB_INTERNAL_FIELD_ACCESSOR_H_
#define DYNPB_INTERNAL_FIELD_ACCESSOR_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/value.h"

namespace dynpb::internal {

// Null if the layout's type has no such field.
const FieldDescriptor* FindOwnField(const Layout* layout,
                                    std::string_view name);
const FieldDescriptor* FindOwnField(const Layout* layout, int number);

// A field whose slot is in the message itself gets one when it is first read
// or set. All other keys, and every error, take the general path.
struct FieldAccessor {
  // Null unless `key` names a field of `layout` that has an accessor.
  ABSL_ATTRIBUTE_ALWAYS_INLINE static const FieldAccessor* Find(
      const Layout* layout, const FieldKey& key) {
    const FieldDescriptor* field =
        key.by_ == FieldKey::By::kDescriptor ? key.descriptor()
        : key.by_ == FieldKey::By::kName     ? FindOwnField(layout, key.name())
                                         : FindOwnField(layout, key.number());
    if (ABSL_PREDICT_FALSE(field == nullptr)) return nullptr;
    const auto* accessor = field->data_.accessor.Get<FieldAccessor>();
    return ABSL_PREDICT_TRUE(accessor != nullptr && accessor->layout == layout)
               ? accessor
               : nullptr;
  }

  // Presence differs from message to message, so it picks an address and is no
  // branch. Nor is a number's width.
  ABSL_ATTRIBUTE_ALWAYS_INLINE Value Read(const Block& message) const {
    Value value = false;
    value.tag_ = unset.tag_;
    value.data_ = unset.data_;
    value.bits_ = unset.bits_;
    const char* const set = InRegister(message.at(read_offset));
    const char* const slot = (message.present & bit) != 0 ? set : unset_slot;
    if (ABSL_PREDICT_TRUE(value.kind() < ValueKind::kString)) {
      value.bits_ = static_cast<uint64_t>(Load<int64_t>(slot) >> shift) & mask;
    } else if (value.kind() == ValueKind::kString) {
      value.data_ = Load<const char*>(slot + offsetof(StoredString, data));
      value.bits_ = Load<uint32_t>(slot + offsetof(StoredString, size));
    } else if (value.kind() == ValueKind::kMessage) {
      value.data_ = Load<const void*>(slot);
    } else {
      value.data_ = &message;  // The view of a list or a map follows edits.
    }
    return value;
  }

  // Stores a number that needs no check, if `key` is a descriptor with an
  // accessor. Otherwise returns false. Most of this is known at compile time.
  ABSL_ATTRIBUTE_ALWAYS_INLINE static bool TryWrite(const Layout* layout,
                                                    Block& message,
                                                    const FieldKey& key,
                                                    const Value& value) {
    const ValueKind kind = value.kind();
    if (key.by_ != FieldKey::By::kDescriptor || kind >= ValueKind::kString) {
      return false;
    }
    const FieldAccessor* field = Find(layout, key);
    if (ABSL_PREDICT_FALSE(field == nullptr || !field->is_writable ||
                           field->unset.tag_ != value.tag_)) {
      return false;
    }
    char* const slot = message.at(field->offset);
    if (kind == ValueKind::kBool) {
      Store(slot, value.bits_ != 0);
    } else if (kind == ValueKind::kInt32 || kind == ValueKind::kUint32 ||
               kind == ValueKind::kFloat) {
      Store(slot, static_cast<uint32_t>(value.bits_));
    } else {
      Store(slot, value.bits_);
    }
    message.present = (message.present & field->other_bits) |
                      (value.bits_ != 0 ? field->bit : field->bit_of_zero);
    return true;
  }

  template <typename Stored>
  static Stored Load(const char* slot) {
    Stored stored;
    std::memcpy(&stored, slot, sizeof(stored));
    return stored;
  }
  template <typename Stored>
  static void Store(char* slot, Stored stored) {
    std::memcpy(slot, &stored, sizeof(stored));
  }

  const Layout* layout = nullptr;
  uint64_t bit = 0;
  Value unset = false;
  // A number is read as the top of the word that ends with it, which the
  // message's head keeps in bounds. Those bits are shifted down with their
  // sign, and masked if they have none.
  uint64_t mask = 0;
  uint8_t shift = 0;
  bool is_writable = false;
  uint16_t read_offset = 0;
  uint16_t offset = 0;
  alignas(8) char unset_slot[sizeof(StoredString)] = {};  // As it is read.
  uint64_t other_bits = 0;   // All bits but its own and those of its oneof.
  uint64_t bit_of_zero = 0;  // 0 for a field without presence.
};

}  // namespace dynpb::internal

#endif  // DYNPB_INTERNAL_FIELD_ACCESSOR_H_
