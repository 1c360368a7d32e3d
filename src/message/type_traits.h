// The 18 field types, described once. Codecs are templates over these:
//
//   VisitType(field.type, [&](auto traits) {
//     using Traits = decltype(traits);
//     if constexpr (Traits::kIsNumber) Print(Load<typename
//     Traits::Type>(slot));
//   });

#ifndef DYNPB_SRC_MESSAGE_TYPE_TRAITS_H_
#define DYNPB_SRC_MESSAGE_TYPE_TRAITS_H_

#include <cstdint>
#include <type_traits>

#include "absl/base/casts.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/wire.h"

namespace dynpb::internal {

// X(field type, the C++ type of its slot, wire type)
#define DYNPB_FIELD_TYPES(X)                 \
  X(kDouble, double, kFixed64)               \
  X(kFloat, float, kFixed32)                 \
  X(kInt64, int64_t, kVarint)                \
  X(kUint64, uint64_t, kVarint)              \
  X(kInt32, int32_t, kVarint)                \
  X(kFixed64, uint64_t, kFixed64)            \
  X(kFixed32, uint32_t, kFixed32)            \
  X(kBool, bool, kVarint)                    \
  X(kString, StoredString, kLengthDelimited) \
  X(kGroup, Block*, kStartGroup)             \
  X(kMessage, Block*, kLengthDelimited)      \
  X(kBytes, StoredString, kLengthDelimited)  \
  X(kUint32, uint32_t, kVarint)              \
  X(kEnum, int32_t, kVarint)                 \
  X(kSfixed32, int32_t, kFixed32)            \
  X(kSfixed64, int64_t, kFixed64)            \
  X(kSint32, int32_t, kVarint)               \
  X(kSint64, int64_t, kVarint)

template <FieldType kFieldType, typename Slot, WireType kWire>
struct TraitsOf {
  using Type = Slot;
  static constexpr FieldType kType = kFieldType;
  static constexpr WireType kWireType = kWire;
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a message's slot is a pointer.
  static constexpr uint8_t kSize = sizeof(Type);
  // Bools and enums count as numbers.
  static constexpr bool kIsNumber = std::is_arithmetic_v<Type>;
  static constexpr bool kIsString = std::is_same_v<Type, StoredString>;
  static constexpr bool kIsMessage = std::is_same_v<Type, Block*>;
  static constexpr bool kIsZigZag =
      kType == FieldType::kSint32 || kType == FieldType::kSint64;

  // For numbers: from and to the bits of a varint or fixed-width value.
  static Type Decode(uint64_t bits) {
    if constexpr (kIsZigZag) {
      return static_cast<Type>(
          ZigZagDecode(static_cast<std::make_unsigned_t<Type>>(bits)));
    } else if constexpr (std::is_floating_point_v<Type>) {
      return absl::bit_cast<Type>(static_cast<FloatBits>(bits));
    } else {
      return static_cast<Type>(bits);
    }
  }
  static uint64_t Encode(Type value) {
    if constexpr (kIsZigZag) {
      return ZigZagEncode(value);
    } else if constexpr (std::is_floating_point_v<Type>) {
      return absl::bit_cast<FloatBits>(value);
    } else {
      return static_cast<uint64_t>(value);  // Extends the sign.
    }
  }

 private:
  using FloatBits = std::conditional_t<kSize == 4, uint32_t, uint64_t>;
};

template <FieldType>
struct TypeTraits;
#define DYNPB_DEFINE_TRAITS(type, slot, wire) \
  template <>                                 \
  struct TypeTraits<FieldType::type>          \
      : TraitsOf<FieldType::type, slot, WireType::wire> {};
DYNPB_FIELD_TYPES(DYNPB_DEFINE_TRAITS)
#undef DYNPB_DEFINE_TRAITS

// Returns `visit(TypeTraits<type>())`.
template <typename Visitor>
decltype(auto) VisitType(FieldType type, Visitor&& visit) {
  switch (type) {
#define DYNPB_VISIT(type, slot, wire) \
  case FieldType::type:               \
    return visit(TypeTraits<FieldType::type>());
    DYNPB_FIELD_TYPES(DYNPB_VISIT)
#undef DYNPB_VISIT
  }
  __builtin_unreachable();  // The linker admits no other type.
}

// The wire type of one value, which a packed field's records don't have.
inline WireType WireTypeOf(FieldType type) {
  return VisitType(type, [](auto traits) { return traits.kWireType; });
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_TYPE_TRAITS_H_
