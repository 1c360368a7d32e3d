// Reads one field on a hot path. The name and the type are checked once:
//
//   auto id = dynpb::TypedField<int64_t>::Create(*type, "id").value();
//   for (const dynpb::DynamicMessage& order : orders) sum += *id.Get(order);

#ifndef DYNPB_TYPED_FIELD_H_
#define DYNPB_TYPED_FIELD_H_

#include <cstdint>
#include <cstring>
#include <string_view>
#include <type_traits>

#include "absl/base/optimization.h"
#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "dynpb/field_key.h"
#include "dynpb/internal/block.h"
#include "dynpb/message_view.h"
#include "dynpb/value.h"

namespace dynpb {

// Immutable, cheap to copy, safe to share between threads, and valid as long as
// the type's pool.
template <typename T>
class TypedField {
  static_assert(
      internal::kIsOneOf<T, bool, int32_t, int64_t, uint32_t, uint64_t, float,
                         double, std::string_view, MessageView>);

 public:
  // The field must be singular, and `T` exactly its C++ type (see value.h).
  static absl::StatusOr<TypedField> Create(const MessageDescriptor& type,
                                           FieldKey field);

  const FieldDescriptor& field() const { return *field_; }

  // The same as `message.Get<T>(field())`. It fails only for a message of
  // another type.
  absl::StatusOr<T> Get(MessageView message) const {
    if (ABSL_PREDICT_FALSE(message.layout_ != layout_)) {
      return message.Get<T>(*field_);
    }
    if ((message.block_->present & bit_) == 0) return default_;
    const char* slot = message.block_->at(offset_);
    if constexpr (std::is_same_v<T, std::string_view>) {
      return Load<internal::StoredString>(slot).view();
    } else if constexpr (std::is_same_v<T, MessageView>) {
      return MessageView(default_.layout_, Load<Child>(slot).block);
    } else {
      return Load<T>(slot);
    }
  }

 private:
  struct Child {
    const internal::Block* block;
  };

  explicit TypedField(T default_value) : default_(default_value) {}

  template <typename Stored>
  static Stored Load(const char* slot) {
    Stored value;
    std::memcpy(&value, slot, sizeof(value));
    return value;
  }

  // Null for a field in the sparse map, which takes the general route.
  const internal::Layout* layout_ = nullptr;
  const FieldDescriptor* field_ = nullptr;
  uint64_t bit_ = 0;
  uint32_t offset_ = 0;
  T default_;
};

}  // namespace dynpb

#endif  // DYNPB_TYPED_FIELD_H_
