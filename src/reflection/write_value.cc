#include "src/reflection/write_value.h"

#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/cleanup/cleanup.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/descriptor/unknown_name.h"
#include "src/message/map_storage.h"
#include "src/message/merge.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

using Kind = Value::Kind;

// Why a field refuses a value. The error is made apart from the checks, which
// keeps them small enough to be inlined.
enum class Fault : uint8_t {
  kNone,
  kKind,
  kRange,
  kEnumName,
  kEnumNumber,
  kEnumType,
  kStringSize,
  kUtf8,
  kMessageType,
};

template <typename T>
T Read(const Value& value) {
  return HandleAccess::Read<T>(value);
}

// Calls `use` with an integer value as `int64_t` or `uint64_t`.
template <typename Use>
auto WithInteger(const Value& value, Use use) {
  const uint64_t bits = HandleAccess::bits(value);
  return value.kind() == Kind::kUint64 ? use(bits)
                                       : use(static_cast<int64_t>(bits));
}

template <typename T>
Fault ToInteger(const Value& value, T* out) {
  if (!IsInteger(value.kind())) return Fault::kKind;
  const uint64_t bits = HandleAccess::bits(value);
  *out = static_cast<T>(bits);
  const bool negative = value.kind() != Kind::kUint64 && bits >> 63 != 0;
  const bool fits =
      negative ? static_cast<int64_t>(bits) >=
                     static_cast<int64_t>(std::numeric_limits<T>::min())
               : bits <= static_cast<uint64_t>(std::numeric_limits<T>::max());
  return fits ? Fault::kNone : Fault::kRange;
}

template <typename T>
Fault ToFloating(const Value& value, T* out) {
  if (value.kind() == Kind::kDouble) {
    const auto number = Read<double>(value);
    *out = static_cast<T>(number);
    if (std::isinf(*out) && !std::isinf(number)) return Fault::kRange;
  } else if (value.kind() == Kind::kFloat) {
    *out = Read<float>(value);
  } else if (IsInteger(value.kind())) {
    *out = WithInteger(value, [](auto n) { return static_cast<T>(n); });
  } else {
    return Fault::kKind;
  }
  return Fault::kNone;
}

Fault ToEnum(const Field& field, const Value& value, int32_t* out) {
  const EnumDescriptor& type = *field.descriptor->enum_type();
  if (value.kind() == Kind::kString) {
    const auto* named = type.FindValue(Read<std::string_view>(value));
    if (named == nullptr) return Fault::kEnumName;
    *out = named->number();
    return Fault::kNone;
  }
  const Fault fault = ToInteger(value, out);
  return fault == Fault::kNone && type.is_closed() && !field.Declares(*out)
             ? Fault::kEnumNumber
             : fault;
}

Fault ToString(const Field& field, const Value& value, StoredString* out) {
  if (value.kind() != Kind::kString) return Fault::kKind;
  const auto text = Read<std::string_view>(value);
  if (text.size() > Limits().max_message_bytes) return Fault::kStringSize;
  *out = StoredString::Of(text);
  return field.descriptor->validates_utf8() && !IsAscii(text) &&
                 !IsValidUtf8(text)
             ? Fault::kUtf8
             : Fault::kNone;
}

Fault ToMessage(const Field& field, const Value& value, Block** out) {
  if (value.kind() != Kind::kMessage) return Fault::kKind;
  const auto message = Read<MessageView>(value);
  // Only a copy of it is ever stored.
  *out = const_cast<Block*>(&HandleAccess::block(message));
  return &HandleAccess::layout(message) == &field.child() ? Fault::kNone
                                                          : Fault::kMessageType;
}

// Sets `out` to what the slot would hold, still pointing to the caller's string
// or message.
template <typename Traits, typename T>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline Fault ToSlot(const Field& field,
                                                 const Value& value, T* out) {
  if (ABSL_PREDICT_FALSE(HandleAccess::is_enum_descriptor(value)) &&
      (Traits::kType != FieldType::kEnum ||
       HandleAccess::enum_type(value) != field.descriptor->enum_type())) {
    return Fault::kEnumType;
  }
  if constexpr (Traits::kIsMessage) {
    return ToMessage(field, value, out);
  } else if constexpr (Traits::kIsString) {
    return ToString(field, value, out);
  } else if constexpr (Traits::kType == FieldType::kEnum) {
    return ToEnum(field, value, out);
  } else if constexpr (Traits::kType == FieldType::kBool) {
    *out = HandleAccess::bits(value) != 0;
    return value.kind() == Kind::kBool ? Fault::kNone : Fault::kKind;
  } else if constexpr (std::is_integral_v<T>) {
    return ToInteger(value, out);
  } else {
    return ToFloating(value, out);
  }
}

absl::Status WrongKind(std::string_view wanted, const Value& value) {
  return Invalid("expected ", wanted, ", got ", KindName(value.kind()));
}

absl::Status WrongEnum(const Field& field, const EnumDescriptor* given) {
  if (given == nullptr) return Invalid("the enum value's descriptor is null");
  const EnumDescriptor* own = field.descriptor->enum_type();
  const std::string_view wanted =
      own == nullptr ? FieldTypeName(field.type) : own->full_name();
  return Invalid("expected ", wanted, ", got a value of ", given->full_name(),
                 given->full_name() == wanted ? " from another pool" : "");
}

absl::Status Describe(Fault fault, const Field& field, const Value& value) {
  const EnumDescriptor* enum_type = field.descriptor->enum_type();
  switch (fault) {
    case Fault::kRange:
      return absl::OutOfRangeError(
          Cat(IsInteger(value.kind())
                  ? WithInteger(value, [](auto number) { return Cat(number); })
                  : Cat(Read<double>(value)),
              " is out of range for ", FieldTypeName(field.type)));
    case Fault::kEnumName:
      return Invalid(NoValueText(*enum_type, Read<std::string_view>(value)));
    case Fault::kEnumNumber:
      return Invalid(NoValueText(*enum_type, Read<int32_t>(value)));
    case Fault::kEnumType:
      return WrongEnum(field, HandleAccess::enum_type(value));
    case Fault::kStringSize:
      return TooLarge(Limits());
    case Fault::kUtf8:
      return Invalid("invalid UTF-8 at byte ",
                     ValidUtf8Prefix(Read<std::string_view>(value)));
    case Fault::kMessageType:
      return CheckType(Read<MessageView>(value), field.child().type());
    default:
      return WrongKind(
          field.is_message() ? "message" : FieldTypeName(field.type), value);
  }
}

ABSL_ATTRIBUTE_NOINLINE ABSL_ATTRIBUTE_COLD absl::Status Refusal(
    Fault fault, const Field& field, const Value& value) {
  return AtField(field, Describe(fault, field, value));
}

// `slot` with a copy on `arena` of what it points to.
template <typename T>
T Owned(const Field& field, T slot, Arena& arena) {
  if constexpr (std::is_same_v<T, StoredString>) {
    return StoredString::Of(arena.Copy(slot.view()));
  } else if constexpr (std::is_same_v<T, Block*>) {
    return &Clone(field.child(), *slot, arena);
  } else {
    return slot;
  }
}

// Calls `use` with what the slot would hold, unless the field refuses `value`.
template <typename Use>
Fault WithSlot(const Field& field, const Value& value, Use use) {
  return VisitType(field.type, [&](auto traits) {
    typename decltype(traits)::Type slot{};
    const Fault fault = ToSlot<decltype(traits)>(field, value, &slot);
    if (ABSL_PREDICT_TRUE(fault == Fault::kNone)) use(slot);
    return fault;
  });
}

// Nothing changes until all the new elements exist, so they may come from the
// field itself, and a bad one leaves it as it was.
absl::Status SetList(Block& message, const Field& field, const ListView& list,
                     Arena& arena) {
  if (list.empty()) {
    ClearField(message, field);
    return absl::OkStatus();
  }
  List* copy = List::New(list.size(), field.value_size, arena);
  for (const Value element : list) {
    DYNPB_ASSIGN_OR_RETURN(const Cell cell,
                           ConvertAndCopy(field, element, arena));
    CopyValue(field, cell.slot(), copy->at(copy->size++, field.value_size));
  }
  Store(Claim(BlockFor(message, field, arena), field), copy);
  return absl::OkStatus();
}

absl::Status SetMap(Block& message, const Field& field, const MapView& map,
                    Arena& arena) {
  std::vector<Block*> entries;
  entries.reserve(map.size());
  for (const auto& [key, value] : map) {
    DYNPB_ASSIGN_OR_RETURN(entries.emplace_back(),
                           NewEntry(field, key, &value, arena));
  }
  ClearField(message, field);
  absl::Cleanup clear = [&] { ClearField(message, field); };
  for (Block* entry : entries) {
    DYNPB_RETURN_IF_ERROR(InsertEntry(message, field, *entry, arena));
  }
  std::move(clear).Cancel();
  return absl::OkStatus();
}

ABSL_ATTRIBUTE_NOINLINE absl::Status SetRepeated(Block& message,
                                                 const Field& field,
                                                 const Value& value,
                                                 Arena& arena) {
  const Kind kind = field.descriptor->kind();
  if (value.kind() != kind) {
    return AtField(field, WrongKind(KindName(kind), value));
  }
  return field.is_map() ? SetMap(message, field, Read<MapView>(value), arena)
                        : SetList(message, field, Read<ListView>(value), arena);
}

}  // namespace

absl::StatusOr<Cell> Convert(const Field& field, const Value& value) {
  Cell cell;
  const Fault fault =
      WithSlot(field, value, [&](auto slot) { cell = Cell::Of(slot); });
  if (fault != Fault::kNone) return Refusal(fault, field, value);
  return cell;
}

absl::StatusOr<Cell> ConvertAndCopy(const Field& field, const Value& value,
                                    Arena& arena) {
  Cell cell;
  const Fault fault = WithSlot(field, value, [&](auto slot) {
    cell = Cell::Of(Owned(field, slot, arena));
  });
  if (fault != Fault::kNone) return Refusal(fault, field, value);
  return cell;
}

absl::StatusOr<Block*> NewEntry(const Field& map, const Value& key,
                                const Value* value, Arena& arena) {
  Block& entry = NewMessage(map.child(), arena);
  DYNPB_RETURN_IF_ERROR(SetField(entry, KeyField(map), key, arena));
  if (value != nullptr) {
    DYNPB_RETURN_IF_ERROR(SetField(entry, ValueField(map), *value, arena));
  }
  return &entry;
}

[[gnu::flatten]] absl::Status SetField(Block& message, const Field& field,
                                       const Value& value, Arena& arena) {
  if (ABSL_PREDICT_FALSE(field.is_repeated())) {
    return SetRepeated(message, field, value, arena);
  }
  const Fault fault = WithSlot(field, value, [&](auto slot) {
    SetValue(message, field, Owned(field, slot, arena), arena);
  });
  return fault == Fault::kNone ? absl::OkStatus()
                               : Refusal(fault, field, value);
}

absl::Status TooLong(const Field& field) {
  return AtField(field, TooManyElements());
}

absl::Status InsertEntry(Block& message, const Field& map, Block& entry,
                         Arena& arena) {
  return PutEntry(message, map, entry, arena) == Put::kFull ? TooLong(map)
                                                            : absl::OkStatus();
}

}  // namespace dynpb::internal
