#include "src/json/parse/parser.h"

#include <cstring>
#include <functional>
#include <new>
#include <type_traits>

#include "absl/container/flat_hash_set.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/descriptor/unknown_name.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/padded_text.h"
#include "src/json/scan/tables.h"
#include "src/message/map_storage.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/wire/utf8.h"

namespace dynpb::internal::json {

// The fields that one object has named. Presence can't tell, since a null or a
// zero sets nothing.
class Parser::SeenFields {
 public:
  // Returns false if `field` is there already.
  bool Add(const Field& field, Arena& arena) {
    if (ABSL_PREDICT_FALSE(field.page != 0)) {
      if (paged_ == nullptr) paged_ = NewSet(arena);
      return paged_->insert(&field).second;
    }
    const bool added = (bits_ & field.bit) == 0;
    bits_ |= field.bit;
    return added;
  }

 private:
  using Set =
      absl::flat_hash_set<const Field*, absl::Hash<const Field*>,
                          std::equal_to<>, ArenaAllocator<const Field*>>;

  static Set* NewSet(Arena& arena) {
    return new (arena.Allocate(sizeof(Set))) Set(Set::allocator_type(&arena));
  }

  uint64_t bits_ = 0;
  Set* paged_ = nullptr;
};

absl::Status Parser::ParseMessage(std::string_view json, const Layout& layout,
                                  Block& message) {
  DYNPB_RETURN_IF_ERROR(
      Run(json, layout, [&] { return ReadMessage(layout, message, 0); }));
  if (!may_lack_required_ || options_.allow_partial) return absl::OkStatus();
  return CheckRequired(layout, message);
}

absl::Status Parser::ParseField(std::string_view json, const Layout& layout,
                                Block& message, const Field& field) {
  DYNPB_RETURN_IF_ERROR(Run(json, layout, [&] {
    return TakeNullAsUnset(field) || ReadField(message, field, 0);
  }));
  const char* slot = FindSlot(message, field);
  if (!may_lack_required_ || options_.allow_partial || slot == nullptr) {
    return absl::OkStatus();
  }
  if (!field.is_repeated())
    return CheckRequired(field.child(), MessageIn(slot));
  for (const Block* element : ListIn(slot).elements<Block*>()) {
    DYNPB_RETURN_IF_ERROR(CheckRequired(field.child(), *element));
  }
  return absl::OkStatus();
}

absl::Status Parser::Run(std::string_view json, const Layout& root,
                         absl::FunctionRef<bool()> read) {
  const Limits& limits = options_.limits;
  if (json.size() > MaxMessageBytes(limits)) return TooLarge(limits);
  const size_t size = json.size() + kPadding;
  if (!budget_.Afford(size)) return budget_.budget().Exceeded();
  root_ = &root;
  in_.tokens() = TokenCursor(CopyPadded(json, arena_.Allocate(size)));
  if (IsValidUtf8(json) && read() && WithinLimits(0) &&
      (in_.tokens().at_end() || in_.Expected("the end of the input"))) {
    return absl::OkStatus();
  }
  const JsonFault fault = FindLexicalFault(json).value_or(in_.fault());
  if (source_ == Source::kParameter) return fault.why;
  return At(Locate(json, fault.offset), fault.why);
}

template <typename Traits>
ABSL_ATTRIBUTE_ALWAYS_INLINE inline Parser::ReadResult Parser::ReadScalar(
    const Field& field, typename Traits::Type* out) {
  bool ok = false;
  if constexpr (Traits::kType == FieldType::kEnum) {
    return ReadEnum(field, out);
  } else if constexpr (Traits::kIsString) {
    std::string_view text;
    ok = Traits::kType == FieldType::kString
             ? in_.ReadString(&text)
             : in_.ReadBytes(FormOf(field, options_), &text);
    *out = StoredString::Of(text);
  } else if constexpr (Traits::kType == FieldType::kBool) {
    ok =
        source_ == Source::kParameter ? ReadQuotedBool(out) : in_.ReadBool(out);
  } else if constexpr (std::is_floating_point_v<typename Traits::Type>) {
    ok = in_.ReadFloat(field.type, out);
  } else {
    ok = in_.ReadInteger(field.type, out);
  }
  return ok ? ReadResult::kValue : ReadResult::kFault;
}

ABSL_ATTRIBUTE_ALWAYS_INLINE inline bool Parser::Dispatch(Block& message,
                                                          const Field& field,
                                                          int depth) {
  return VisitJsonType(
      field.type, [&](auto traits) ABSL_ATTRIBUTE_ALWAYS_INLINE {
        using Traits = decltype(traits);
        if constexpr (Traits::kIsMessage) {
          if (field.is_map()) return ReadMap(message, field, depth);
          if (field.is_list()) return ReadMessages(message, field, depth);
          return ReadMessage(field.child(),
                             MutableMessage(message, field, arena_), depth + 1);
        } else {
          if (field.is_repeated()) return ReadScalars<Traits>(message, field);
          typename Traits::Type value{};
          const ReadResult result = ReadScalar<Traits>(field, &value);
          if (result == ReadResult::kValue)
            SetValue(message, field, value, arena_);
          return result != ReadResult::kFault;
        }
      });
}

bool Parser::ReadField(Block& message, const Field& field, int depth) {
  return Dispatch(message, field, depth);
}

bool Parser::ReadMessage(const Layout& layout, Block& message, int depth) {
  if (!WithinLimits(depth)) return false;
  return layout.well_known() == WellKnown::kNone
             ? ReadMembers(layout, message, depth, kNoTypeKey)
             : ReadWellKnown(layout, message, depth);
}

bool Parser::ReadMembers(const Layout& layout, Block& message, int depth,
                         size_t type_key) {
  const MessageTables& tables = MessageTables::Of(layout);
  SeenFields seen;
  const bool ok = in_.ReadObject([&] {
    const size_t key_offset = in_.tokens().offset();
    std::string_view key;
    if (!in_.ReadKey(&key)) return false;
    const Field* field = tables.Find(key);
    if (ABSL_PREDICT_FALSE(field == nullptr || key_offset == type_key)) {
      return ReadOtherMember(layout, key, key_offset, depth, type_key);
    }
    if (!seen.Add(*field, arena_)) return DuplicateKey(key_offset, key);
    if (in_.tokens().Peek() == 'n' && TakeNullAsUnset(*field)) return true;
    const bool may_clash =
        field->indirect || (message.present & ~field->other_bits);
    if (may_clash && !CheckOneof(layout, message, *field, key_offset)) {
      return false;
    }
    return Dispatch(message, *field, depth);
  });
  may_lack_required_ |= MayLackRequired(layout, message);
  return ok;
}

bool Parser::ReadOtherMember(const Layout& layout, std::string_view key,
                             size_t key_offset, int depth, size_t type_key) {
  if (type_key != kNoTypeKey && key == "@type") {
    if (key_offset != type_key) return DuplicateKey(key_offset, key);
  } else if (!options_.ignore_unknown_fields) {
    return in_.Fail(key_offset,
                    Invalid(NoFieldText(layout.type(), key, Spelling::kJson)));
  }
  const int max_depth = options_.limits.max_depth;
  return in_.SkipValue(max_depth - depth, max_depth);
}

bool Parser::CheckOneof(const Layout& layout, const Block& message,
                        const Field& field, size_t key_offset) {
  const OneofDescriptor* oneof = field.descriptor->containing_oneof();
  const Field* other =
      oneof == nullptr ? nullptr : WhichOneof(layout, message, *oneof);
  if (other == nullptr) return true;
  return in_.Fail(key_offset,
                  Invalid(Quoted(other->descriptor->json_name()), " and ",
                          Quoted(field.descriptor->json_name()),
                          " are both in oneof ", oneof->name()));
}

bool Parser::TakeNullAsUnset(const Field& field) {
  return !TakesNull(field) && in_.tokens().TakeIf("null");
}

// Elements gather on the stack, so that a short list is allocated once and at
// its size. No frame with this batch is ever below another.
template <typename Traits>
ABSL_ATTRIBUTE_NOINLINE bool Parser::ReadScalars(Block& message,
                                                 const Field& field) {
  constexpr size_t kBatchSize = 256;
  typename Traits::Type batch[kBatchSize];
  size_t count = 0;
  const auto append_batch = [&] {
    // One text has too few elements to fill a list.
    List& list =
        *ReserveList(BlockFor(message, field, arena_), field, count, arena_);
    std::memcpy(list.at(list.size, Traits::kSize), batch,
                count * Traits::kSize);
    list.size += static_cast<uint32_t>(count);
    count = 0;
    return WithinLimits(0);
  };
  const bool ok = in_.ReadArray([&] {
    const ReadResult result = ReadScalar<Traits>(field, &batch[count]);
    if (result != ReadResult::kValue) return result == ReadResult::kNothing;
    return ++count < kBatchSize || append_batch();
  });
  return ok && (count == 0 || append_batch());
}

bool Parser::ReadMessages(Block& message, const Field& field, int depth) {
  return in_.ReadArray([&] {
    return ReadMessage(field.child(), AddMessage(message, field, arena_),
                       depth + 1);
  });
}

bool Parser::ReadMap(Block& message, const Field& map, int depth) {
  const Layout& layout = map.child();
  const Field& key = layout.fields()[0];
  const Field& value = layout.fields()[1];
  return in_.ReadObject([&] {
    const TokenCursor at_key = in_.tokens();
    Block& entry = NewMessage(layout, arena_);
    if (!WithinLimits(depth + 1) || !in_.AtKey() || !ReadMapKey(entry, key) ||
        !in_.ReadColon() || !ReadField(entry, value, depth + 1)) {
      return false;
    }
    const bool ignored = (entry.present & value.bit) == 0;
    return ignored || PutEntry(message, map, entry, arena_) == Put::kAdded ||
           source_ == Source::kParameter ||
           DuplicateKey(at_key.offset(), at_key.RawString());
  });
}

inline bool Parser::ReadMapKey(Block& entry, const Field& key) {
  if (key.is_string()) {
    std::string_view text;
    if (!in_.ReadString(&text)) return false;
    Store(Claim(entry, key), StoredString::Of(text));
    return true;
  }
  if (key.type != FieldType::kBool) return ReadField(entry, key, 0);
  bool value = false;
  if (!ReadQuotedBool(&value)) return false;
  SetValue(entry, key, value, arena_);
  return true;
}

bool Parser::ReadQuotedBool(bool* out) {
  const TokenCursor start = in_.tokens();
  std::string_view text;
  if (!in_.ReadString(&text)) return false;
  *out = text == "true";
  if (*out || text == "false") return true;
  in_.tokens() = start;
  return in_.Expected("true or false");
}

Parser::ReadResult Parser::ReadEnum(const Field& field, int32_t* out) {
  const EnumTables& tables = EnumTables::Of(field);
  const size_t offset = in_.tokens().offset();
  const char first = in_.tokens().Peek();
  std::string_view name;
  if (first == '"') {
    if (!in_.ReadString(&name)) return ReadResult::kFault;
    if (const EnumValueDescriptor* value = tables.Find(name)) {
      *out = value->number();
      return ReadResult::kValue;
    }
    Integer number;
    if (ParseInteger(name, &number) != NumberFault::kNone || !number.To(out)) {
      return UnknownEnumValue(field, name, offset);
    }
  } else if (tables.is_null_value() && in_.tokens().TakeIf("null")) {
    *out = 0;
  } else if (first != '-' && (first < '0' || first > '9')) {
    in_.Expected("an enum's name or number");
    return ReadResult::kFault;
  } else {
    name = in_.tokens().Token();
    if (!in_.ReadInteger(FieldType::kEnum, out)) return ReadResult::kFault;
  }
  const bool fits = !IsClosedEnum(field) || field.Declares(*out);
  return fits ? ReadResult::kValue : UnknownEnumValue(field, name, offset);
}

Parser::ReadResult Parser::UnknownEnumValue(const Field& field,
                                            std::string_view name,
                                            size_t offset) {
  if (options_.ignore_unknown_enum_values) return ReadResult::kNothing;
  const EnumDescriptor& type = *field.descriptor->enum_type();
  in_.Fail(offset, Invalid(NoValueText(type, name, Spelling::kJson)));
  return ReadResult::kFault;
}

bool Parser::PastDepth() {
  return in_.Fail(in_.tokens().offset(), TooDeep(options_.limits.max_depth));
}

bool Parser::DuplicateKey(size_t offset, std::string_view key) {
  return in_.Fail(offset, Invalid("duplicate key ", Quoted(key)));
}

}  // namespace dynpb::internal::json
