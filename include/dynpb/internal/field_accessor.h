// Not part of the API. Lets `Get` read a field inline.

#ifndef DYNPB_INTERNAL_FIELD_ACCESSOR_H_
#define DYNPB_INTERNAL_FIELD_ACCESSOR_H_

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

// A field whose slot is in the message itself gets one when it is first read.
// All other keys, and every error, take the general path.
struct FieldAccessor {
  // Null unless `key` names a field of `layout` that has an accessor.
  ABSL_ATTRIBUTE_ALWAYS_INLINE static const FieldAccessor* Find(
      const Layout* layout, const FieldKey& key) {
    const FieldDescriptor* field =
        key.by_ == FieldKey::By::kDescriptor ? key.descriptor()
        : key.by_ == FieldKey::By::kName     ? FindOwnField(layout, key.name())
                                         : FindOwnField(layout, key.number_);
    if (ABSL_PREDICT_FALSE(field == nullptr)) return nullptr;
    const auto* accessor = field->data_.accessor.Get<FieldAccessor>();
    return ABSL_PREDICT_TRUE(accessor != nullptr && accessor->layout == layout)
               ? accessor
               : nullptr;
  }

  ABSL_ATTRIBUTE_ALWAYS_INLINE Value Read(const Block& message) const {
    Value value = false;
    value.kind_ = unset.kind_;
    value.data_ = unset.data_;
    value.bits_ = unset.bits_;
    if ((message.present & bit) == 0) {
      // The view of a list or a map follows later edits.
      if (value.kind_ >= ValueKind::kList) value.data_ = &message;
      return value;
    }
    switch (value.kind_) {
      case ValueKind::kBool:
        value.bits_ = Load<bool>(message);
        break;
      case ValueKind::kInt32:
        value.bits_ = static_cast<uint64_t>(Load<int32_t>(message));
        break;
      case ValueKind::kUint32:
      case ValueKind::kFloat:
        value.bits_ = Load<uint32_t>(message);
        break;
      case ValueKind::kInt64:
      case ValueKind::kUint64:
      case ValueKind::kDouble:
        value.bits_ = Load<uint64_t>(message);
        break;
      case ValueKind::kString: {
        const std::string_view text = Load<StoredString>(message).view();
        value.data_ = text.data();
        value.bits_ = text.size();
        break;
      }
      case ValueKind::kMessage:
        value.data_ = Load<const void*>(message);
        break;
      case ValueKind::kList:
      case ValueKind::kMap:
        value.data_ = &message;
    }
    return value;
  }

  template <typename Stored>
  Stored Load(const Block& message) const {
    Stored stored;
    std::memcpy(&stored, message.at(offset), sizeof(stored));
    return stored;
  }

  const Layout* layout;
  uint64_t bit;
  uint32_t offset;
  Value unset;
};

}  // namespace dynpb::internal

#endif  // DYNPB_INTERNAL_FIELD_ACCESSOR_H_
