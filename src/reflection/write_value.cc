#include "src/reflection/write_value.h"

#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

#include "absl/numeric/int128.h"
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

absl::Status WrongKind(std::string_view wanted, const Value& value) {
  return Invalid("expected ", wanted, ", got ", KindName(value.kind()));
}

bool IsInteger(const Value& value) {
  return value.kind() >= Kind::kInt32 && value.kind() <= Kind::kUint64;
}

// Calls `use` with an integer value as `int64_t` or `uint64_t`.
template <typename Use>
auto WithInteger(const Value& value, Use use) {
  const uint64_t bits = HandleAccess::bits(value);
  return value.kind() == Kind::kUint64 ? use(bits)
                                       : use(static_cast<int64_t>(bits));
}

template <typename Number>
absl::Status OutOfRange(Number number, FieldType type) {
  return absl::OutOfRangeError(
      Cat(number, " is out of range for ", FieldTypeName(type)));
}

template <typename T>
absl::StatusOr<Cell> ToInteger(FieldType type, const Value& value) {
  if (!IsInteger(value)) return WrongKind(FieldTypeName(type), value);
  return WithInteger(value, [&](auto number) -> absl::StatusOr<Cell> {
    const absl::int128 wide = number;
    if (wide < std::numeric_limits<T>::min() ||
        wide > std::numeric_limits<T>::max()) {
      return OutOfRange(number, type);
    }
    return Cell::Of(static_cast<T>(number));
  });
}

template <typename T>
absl::StatusOr<Cell> ToFloating(FieldType type, const Value& value) {
  if (IsInteger(value)) {
    return Cell::Of(
        WithInteger(value, [](auto n) { return static_cast<T>(n); }));
  }
  if (value.kind() == Kind::kFloat) return Cell::Of(T{*value.As<float>()});
  if (value.kind() != Kind::kDouble)
    return WrongKind(FieldTypeName(type), value);
  const double number = *value.As<double>();
  const auto rounded = static_cast<T>(number);
  if (std::isinf(rounded) && !std::isinf(number))
    return OutOfRange(number, type);
  return Cell::Of(rounded);
}

absl::StatusOr<Cell> ToEnum(const Field& field, const Value& value) {
  const EnumDescriptor& type = *field.descriptor->enum_type();
  if (value.kind() == Kind::kString) {
    const std::string_view name = *value.As<std::string_view>();
    if (const auto* named = type.FindValue(name))
      return Cell::Of(named->number());
    return Invalid(NoValueText(type, name));
  }
  DYNPB_ASSIGN_OR_RETURN(const Cell cell,
                         ToInteger<int32_t>(field.type, value));
  const auto number = Load<int32_t>(cell.slot());
  if (DescriptorAccess::is_closed_enum(*field.descriptor) &&
      !field.Declares(number)) {
    return Invalid(NoValueText(type, number));
  }
  return cell;
}

absl::StatusOr<Cell> ToString(const Field& field, const Value& value) {
  if (value.kind() != Kind::kString) {
    return WrongKind(FieldTypeName(field.type), value);
  }
  const std::string_view text = *value.As<std::string_view>();
  if (text.size() > Limits().max_message_bytes) return TooLarge(Limits());
  if (field.descriptor->validates_utf8() && !IsValidUtf8(text)) {
    return Invalid("invalid UTF-8 at byte ", ValidUtf8Prefix(text));
  }
  return Cell::Of(StoredString::Of(text));
}

absl::StatusOr<Cell> ToMessage(const Field& field, const Value& value) {
  if (value.kind() != Kind::kMessage) return WrongKind("message", value);
  const MessageView message = *value.As<MessageView>();
  DYNPB_RETURN_IF_ERROR(CheckType(message, field.child().type()));
  return Cell::Of(&HandleAccess::block(message));
}

// Nothing changes until all the new elements exist, so they may come from the
// field itself, and a bad one leaves it as it was.
absl::Status SetList(Block& message, const Field& field, const ListView& list,
                     Arena& arena) {
  std::vector<Cell> cells;
  cells.reserve(list.size());
  for (const Value element : list) {
    DYNPB_ASSIGN_OR_RETURN(cells.emplace_back(),
                           ConvertAndCopy(field, element, arena));
  }
  ClearField(message, field);
  for (const Cell& cell : cells) {
    DYNPB_RETURN_IF_ERROR(AppendCell(message, field, cell, arena));
  }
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
  for (Block* entry : entries) {
    DYNPB_RETURN_IF_ERROR(InsertEntry(message, field, *entry, arena));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Cell> Convert(const Field& field, const Value& value) {
  absl::StatusOr<Cell> cell =
      VisitType(field.type, [&](auto traits) -> absl::StatusOr<Cell> {
        using Traits = decltype(traits);
        using T = typename Traits::Type;
        if constexpr (Traits::kIsMessage) {
          return ToMessage(field, value);
        } else if constexpr (Traits::kIsString) {
          return ToString(field, value);
        } else if constexpr (Traits::kType == FieldType::kEnum) {
          return ToEnum(field, value);
        } else if constexpr (Traits::kType == FieldType::kBool) {
          if (value.kind() != Kind::kBool) return WrongKind("bool", value);
          return Cell::Of(*value.As<bool>());
        } else if constexpr (std::is_integral_v<T>) {
          return ToInteger<T>(field.type, value);
        } else {
          return ToFloating<T>(field.type, value);
        }
      });
  if (!cell.ok()) return AtField(field, cell.status());
  return cell;
}

absl::StatusOr<Cell> ConvertAndCopy(const Field& field, const Value& value,
                                    Arena& arena) {
  DYNPB_ASSIGN_OR_RETURN(const Cell cell, Convert(field, value));
  if (field.is_string()) {
    return Cell::Of(StoredString::Of(arena.Copy(StringIn(cell.slot()))));
  }
  if (field.is_message()) {
    return Cell::Of(&Clone(field.child(), MessageIn(cell.slot()), arena));
  }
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

absl::Status SetField(Block& message, const Field& field, const Value& value,
                      Arena& arena) {
  if (field.is_list()) {
    return value.kind() == Kind::kList
               ? SetList(message, field, *value.As<ListView>(), arena)
               : AtField(field, WrongKind("list", value));
  }
  if (field.is_map()) {
    return value.kind() == Kind::kMap
               ? SetMap(message, field, *value.As<MapView>(), arena)
               : AtField(field, WrongKind("map", value));
  }
  DYNPB_ASSIGN_OR_RETURN(const Cell cell, ConvertAndCopy(field, value, arena));
  VisitType(field.type, [&](auto traits) {
    SetValue(message, field, Load<typename decltype(traits)::Type>(cell.slot()),
             arena);
  });
  return absl::OkStatus();
}

absl::Status AppendCell(Block& message, const Field& list, const Cell& cell,
                        Arena& arena) {
  List* elements = ReserveList(BlockFor(message, list, arena), list, 1, arena);
  if (elements == nullptr) return AtField(list, TooManyElements());
  CopyValue(list, cell.slot(), elements->at(elements->size++, list.value_size));
  return absl::OkStatus();
}

absl::Status InsertEntry(Block& message, const Field& map, Block& entry,
                         Arena& arena) {
  return PutEntry(message, map, entry, arena) == Put::kFull
             ? AtField(map, TooManyElements())
             : absl::OkStatus();
}

}  // namespace dynpb::internal
