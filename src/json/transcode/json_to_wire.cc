#include "src/json/transcode/json_to_wire.h"

#include <type_traits>

#include "src/base/limit_errors.h"
#include "src/json/scan/bytes_text.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/escape.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/read_number.h"
#include "src/json/transcode/one_pass.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/varint.h"

#define DYNPB_STEP ABSL_ATTRIBUTE_ALWAYS_INLINE inline

namespace dynpb::internal::json {
namespace {

// No text gives more bytes for each of its own. The most is 15 for "0,", in a
// list of `Value`s with a tag of five bytes.
constexpr size_t kMostGrowth = 8;

// What `ReadEnum` gives for a value that is ignored.
constexpr int64_t kIgnored = INT64_MAX;

// Lists mix values of one byte and of two, so there is no branch between them.
DYNPB_STEP char* WriteShortVarint(uint64_t value, char* out) {
  if (value >= 0x4000) return WriteVarint(value, out);
  const uint64_t more = value >= 0x80 ? 1 : 0;
  Store(out, static_cast<uint16_t>((value + (value & 0x3f80)) | more << 7));
  return out + 1 + more;
}

const char* ReadBool(const char* p, bool* value) {
  *value = StartsWith(p, "true");
  const bool is_false = StartsWith(p, "false");
  return *value != is_false ? p + 5 - *value : nullptr;
}

}  // namespace

bool TryJsonToBinary(const Layout& layout, std::string_view json,
                     const JsonParseOptions& options, TakeResult take) {
  return JsonToWire(layout, json, options).Run(take);
}

JsonToWire::JsonToWire(const Layout& root, std::string_view json,
                       const JsonParseOptions& options)
    : root_(root),
      json_(json),
      options_(options),
      bounds_(options.limits, json.size()) {}

bool JsonToWire::Run(TakeResult take) {
  if (!bounds_.admits_input()) return false;
  const char* text =
      CopyPadded(json_, buffers_.input().Room(json_.size() + kPadding)).data();
  const size_t room = kMostGrowth * json_.size();
  buffers_.NoteNeed(room);
  TextBuffer& output = buffers_.output();
  const Step step =
      ReadMessage(TypePlan::Of(root_), SkipSpace(text),
                  output.Room(room, MaxMessageBytes(options_.limits)));
  const char* end = text + json_.size();
  if (step.in == nullptr || (step.in != end && SkipSpace(step.in) != end) ||
      output.too_large(step.out) || !bounds_.admits_input()) {
    return false;
  }
  take(output.text(step.out));
  return true;
}

// Messages --------------------------------------------------------------------

DYNPB_STEP Step JsonToWire::ReadObject(const TypePlan& type, const char* start,
                                       char* body) {
  if (ABSL_PREDICT_FALSE(!bounds_.Enter(type))) return kGiveUp;
  OutputOrder::OpenMessage message = order_.Open();
  // Most writers give the fields by number, so the next is tried first.
  const FieldPlan* next = type.fields(has_proto_names_);
  const auto read_member = [&](const char* p,
                               char* out) ABSL_ATTRIBUTE_ALWAYS_INLINE {
    const FieldPlan* field = next;
    if (field->MayHaveKey(p) && field->HasKey(Chunk(p))) {
      p = SkipSpace(p + field->key_size);
    } else {
      field = type.GuessKey(p);
      if (ABSL_PREDICT_FALSE(field == nullptr)) {
        const FoundKey key = FindKey(type, p);
        if (key.field == nullptr) return Step{key.next, out};
        field = key.field;
        p = key.next;
      }
      if (ABSL_PREDICT_FALSE(field >= type.fields(true) || has_proto_names_)) {
        has_proto_names_ = true;
        field = &type.fields(true)[field->rank];
      }
      p = AfterColon(p);
      if (ABSL_PREDICT_FALSE(p == nullptr)) return kGiveUp;
    }
    next = field + 1;
    if (ABSL_PREDICT_FALSE(
            !order_.Add(message, *field, buffers_.output().text(out).size()))) {
      return kGiveUp;
    }
    if (ABSL_PREDICT_FALSE(*p == 'n') && !TakesNull(*field->field)) {
      return StartsWith(p, "null") ? Step{p + 4, out} : kGiveUp;
    }
    return OutputOrder::Mark(message, *field) ? Read(*field, p, out) : kGiveUp;
  };
  const Step step = ReadSequence<'{', '}'>(start, body, read_member);
  if (ABSL_PREDICT_FALSE(step.in == nullptr)) return kGiveUp;
  if (!order_.CloseIfPlain(message, type)) {
    if (!type.HasRequired(message.marks) && !options_.allow_partial)
      return kGiveUp;
    if (!order_.Close(message.first, message.marks, step.out)) return kGiveUp;
  }
  bounds_.Leave();
  return step;
}

ABSL_ATTRIBUTE_NOINLINE Step JsonToWire::ReadMessage(const TypePlan& type,
                                                     const char* p, char* out) {
  return type.form() == TypePlan::Form::kObject ? ReadObject(type, p, out)
                                                : ReadWellKnown(type, p, out);
}

ABSL_ATTRIBUTE_NOINLINE Step JsonToWire::ReadNested(const FieldPlan& field,
                                                    const char* p, char* out) {
  const TypePlan& type = field.child();
  char* body = WriteTag(field, out) + 1;
  return AddLength(body, type.form() == TypePlan::Form::kObject
                             ? ReadObject(type, p, body)
                             : ReadWellKnown(type, p, body));
}

Step JsonToWire::AddLongLength(char* body, Step step) {
  const auto size = static_cast<size_t>(step.out - body);
  if (!bounds_.Revisit(size, buffers_.output().text(step.out).size())) {
    return kGiveUp;
  }
  const size_t shift = VarintSize(size) - 1;
  std::memmove(body + shift, body, size);
  WriteVarint(size, body - 1);
  return {step.in, step.out + shift};
}

ABSL_ATTRIBUTE_NOINLINE JsonToWire::FoundKey JsonToWire::FindKey(
    const TypePlan& type, const char* p) {
  if (p == type_member_.begin) return {nullptr, type_member_.end};
  std::string_view key;
  p = ReadText(p, &key);
  if (p == nullptr || (key == "@type" && type_member_.begin != nullptr)) {
    return {};
  }
  if (const Field* field = MessageTables::Of(type.layout()).Find(key)) {
    return {&type.fields()[type.RankOf(*field)], p};
  }
  p = options_.ignore_unknown_fields ? AfterColon(p) : nullptr;
  return {nullptr, p == nullptr ? p : SkipValue(p, bounds_.levels_left())};
}

const char* JsonToWire::SkipValue(const char* start, int levels) {
  std::string_view text;
  const auto element = [&](const char* p, char* out) {
    return Step{SkipValue(p, levels - 1), out};
  };
  const auto member = [&](const char* p, char* out) {
    p = ReadText(p, &text);
    if (p != nullptr) p = AfterColon(p);
    return p == nullptr ? kGiveUp : element(p, out);
  };
  bool ignored = false;
  switch (*start) {
    case '"':
      return ReadText(start, &text);
    case '[':
      return levels > 0 ? ReadSequence<'[', ']'>(start, nullptr, element).in
                        : nullptr;
    case '{':
      return levels > 0 ? ReadSequence<'{', '}'>(start, nullptr, member).in
                        : nullptr;
    case 'n':
      return StartsWith(start, "null") ? start + 4 : nullptr;
    case 't':
    case 'f':
      return ReadBool(start, &ignored);
    default:
      const char* end = FindNumberEnd(start);
      return IsNumber(Between(start, end)) ? end : nullptr;
  }
}

// Strings ---------------------------------------------------------------------

ABSL_ATTRIBUTE_NOINLINE const char* JsonToWire::ReadAnyText(
    const char* p, std::string_view* text) {
  const char* end = FindStringEnd(p);
  if (end == nullptr) return nullptr;
  char* decoded = buffers_.spare().Room(static_cast<size_t>(end - p));
  const UnescapedString string = UnescapePadded(p, decoded);
  if (string.next != nullptr) *text = Between(decoded, string.end);
  return string.next;
}

DYNPB_STEP Step JsonToWire::ReadString(const char* p, char* out) {
  const Chunk chunk(p + 1);
  const size_t size = CountBefore(chunk.NeedEscapeOrNotAscii());
  if (ABSL_PREDICT_FALSE(*p != '"' || p[1 + size] != '"')) {
    return ReadAnyString(p, out);
  }
  *out = static_cast<char>(size);
  chunk.CopyTo(out + 1);
  return {p + size + 2, out + size + 1};
}

ABSL_ATTRIBUTE_NOINLINE Step JsonToWire::ReadAnyString(const char* p,
                                                       char* out) {
  if (*p != '"') return kGiveUp;
  const UnescapedString string = UnescapePadded(p + 1, out + 1);
  return AddLength(out + 1, {string.next, string.end});
}

Step JsonToWire::ReadBytes(const FieldPlan& field, const char* p, char* out) {
  std::string_view text;
  p = ReadText(p, &text);
  if (p == nullptr) return kGiveUp;
  const BytesForm form = FormOf(*field.field, options_);
  const size_t size = DecodedSize(text, form);
  out = DecodeBytes(text, form, WriteVarint(size, out));
  return out == nullptr ? kGiveUp : Step{p, out};
}

// Numbers ---------------------------------------------------------------------

template <typename T>
ABSL_ATTRIBUTE_NOINLINE const char* JsonToWire::ReadAnyNumber(const char* p,
                                                              T* value) {
  const bool quoted = *p == '"';
  std::string_view text;
  const char* end = quoted ? ReadText(p, &text) : FindNumberEnd(p);
  if (end == nullptr) return nullptr;
  if (!quoted) text = Between(p, end);
  if constexpr (std::is_floating_point_v<T>) {
    const bool ok = ParseFloat(text, value) == NumberFault::kNone ||
                    (quoted && ReadNonFinite(text, value));
    return ok ? end : nullptr;
  } else {
    Integer integer;
    return ParseInteger(text, &integer) == NumberFault::kNone &&
                   integer.To(value)
               ? end
               : nullptr;
  }
}

const char* JsonToWire::ReadEnum(const FieldPlan& field, const char* p,
                                 int64_t* number) {
  const EnumTables& tables = field.enum_tables();
  std::string_view name;
  const char* name_end = ReadText(p, &name);
  if (const EnumValueDescriptor* value =
          name_end == nullptr ? nullptr : tables.Find(name)) {
    *number = value->number();
    return name_end;
  }
  if (tables.is_null_value() && StartsWith(p, "null")) {
    *number = 0;
    return p + 4;
  }
  int32_t given = 0;
  const char* end = ScanInteger(p, &given);
  if (end == nullptr) end = ReadAnyNumber(p, &given);
  *number = given;
  if (end != nullptr &&
      (tables.NameOf(given) != nullptr || !IsClosedEnum(*field.field))) {
    return end;
  }
  // The field has been marked as set.
  if (!options_.ignore_unknown_enum_values || field.mark != 0) return nullptr;
  *number = kIgnored;
  return end != nullptr ? end : name_end;
}

template <Shape kShape, typename Traits>
DYNPB_STEP Step JsonToWire::ReadNumber(const FieldPlan& field, const char* p,
                                       char* out) {
  using Type = typename Traits::Type;
  Type value{};
  const char* next = nullptr;
  if constexpr (Traits::kType == FieldType::kEnum) {
    int64_t number = 0;
    next = ReadEnum(field, p, &number);
    if (number == kIgnored) return {next, out};
    value = static_cast<Type>(number);
  } else if constexpr (Traits::kType == FieldType::kBool) {
    next = ReadBool(p, &value);
  } else {
    if constexpr (std::is_integral_v<Type>) next = ScanInteger(p, &value);
    if (ABSL_PREDICT_FALSE(next == nullptr)) {
      Type other{};  // So that `value` can stay in a register.
      next = ReadAnyNumber(p, &other);
      value = other;
    }
  }
  if (kShape == Shape::kImplicit && ABSL_PREDICT_FALSE(IsZero(value))) {
    return {next, out};
  }
  if (kShape != Shape::kPacked) out = WriteTag(field, out);
  if constexpr (Traits::kWireType == WireType::kVarint) {
    return {next, WriteShortVarint(Traits::Encode(value), out)};
  } else {
    Store(out, value);
    return {next, out + sizeof(value)};
  }
}

template <Shape kShape, typename Traits>
DYNPB_STEP Step JsonToWire::ReadValue(const FieldPlan& field, const char* p,
                                      char* out) {
  if constexpr (Traits::kIsNumber) {
    return ReadNumber<kShape, Traits>(field, p, out);
  } else if constexpr (Traits::kIsString) {
    if (kShape == Shape::kImplicit &&
        ABSL_PREDICT_FALSE(StartsWith(p, "\"\""))) {
      return {p + 2, out};
    }
    out = WriteTag(field, out);
    return Traits::kType == FieldType::kString ? ReadString(p, out)
                                               : ReadBytes(field, p, out);
  } else if constexpr (Traits::kType == FieldType::kGroup) {
    const Step step = ReadMessage(field.child(), p, WriteTag(field, out));
    if (step.in == nullptr) return kGiveUp;
    const int number = field.field->descriptor->number();
    return {step.in,
            WriteVarint(MakeTag(number, WireType::kEndGroup), step.out)};
  } else {
    return ReadNested(field, p, out);
  }
}

// Lists and maps --------------------------------------------------------------

template <typename Traits>
DYNPB_STEP Step JsonToWire::ReadList(const FieldPlan& field, const char* start,
                                     char* first) {
  return ReadSequence<'[', ']'>(
      start, first, [&](const char* p, char* out) ABSL_ATTRIBUTE_ALWAYS_INLINE {
        return ReadValue<Shape::kList, Traits>(field, p, out);
      });
}

template <typename Traits>
DYNPB_STEP Step JsonToWire::ReadPacked(const FieldPlan& field,
                                       const char* start, char* record) {
  char* body = WriteTag(field, record) + 1;
  const Step step = ReadSequence<'[', ']'>(
      start, body, [&](const char* p, char* out) ABSL_ATTRIBUTE_ALWAYS_INLINE {
        return ReadNumber<Shape::kPacked, Traits>(field, p, out);
      });
  return step.out == body ? Step{step.in, record} : AddLength(body, step);
}

DYNPB_STEP Step JsonToWire::ReadEntry(const FieldPlan& map,
                                      const TypePlan& entry, const char* p,
                                      char* out) {
  if (*p != '"' || !bounds_.Enter(entry)) return kGiveUp;
  const FieldPlan& key_field = entry.fields()[0];
  const FieldType key_type = key_field.field->type;
  char* body = WriteTag(map, out) + 1;
  Step key = kGiveUp;
  if (key_type == FieldType::kString) {
    key = ReadString(p, WriteTag(key_field, body));
  } else if (key_type == FieldType::kBool) {
    key = Read(key_field, p + 1, body);
    if (key.in == nullptr || *key.in++ != '"') return kGiveUp;
  } else {
    key = Read(key_field, p, body);
  }
  p = key.in == nullptr ? nullptr : AfterColon(key.in);
  if (p == nullptr) return kGiveUp;
  const Step value = Read(entry.fields()[1], p, key.out);
  const Step step = value.out == key.out ? kGiveUp : AddLength(body, value);
  if (step.in == nullptr) return kGiveUp;
  const ptrdiff_t shift = step.out - value.out;
  order_.AddEntry(
      MapKey::Of(key_type, Between(body + 1 + shift, key.out + shift)), out);
  bounds_.Leave();
  return step;
}

Step JsonToWire::ReadMap(const FieldPlan& field, const char* start,
                         char* records) {
  const TypePlan& entry = field.child();
  const size_t first = order_.OpenMap();
  const Step step = ReadSequence<'{', '}'>(
      start, records,
      [&](const char* p, char* out) ABSL_ATTRIBUTE_ALWAYS_INLINE {
        return ReadEntry(field, entry, p, out);
      });
  // The payload of an `Any` is serialized deterministically.
  const auto order = type_member_.begin != nullptr
                         ? OutputOrder::Entries::kByKey
                         : OutputOrder::Entries::kAsGiven;
  const FieldType key_type = entry.fields()[0].field->type;
  return step.in != nullptr && order_.CloseMap(first, key_type, order, step.out)
             ? step
             : kGiveUp;
}

constexpr std::array<JsonToWire::Reader, kActionCount>
JsonToWire::MakeReaders() {
  using Self = JsonToWire;
  std::array<Reader, kActionCount> readers = {};
  const auto add = [&](auto traits) {
    using Traits = decltype(traits);
    const auto set = [&](Shape shape, Reader reader) {
      readers[Index(ActionFor(shape, Traits::kType))] = reader;
    };
    set(Shape::kExplicit, Call<&Self::ReadValue<Shape::kExplicit, Traits>>);
    set(Shape::kList, Call<&Self::ReadList<Traits>>);
    if constexpr (!Traits::kIsMessage) {
      set(Shape::kImplicit, Call<&Self::ReadValue<Shape::kImplicit, Traits>>);
    }
    if constexpr (Traits::kIsNumber) {
      set(Shape::kPacked, Call<&Self::ReadPacked<Traits>>);
    }
  };
#define DYNPB_ADD(type, slot, wire) add(TypeTraits<FieldType::type>());
  DYNPB_FIELD_TYPES(DYNPB_ADD)
#undef DYNPB_ADD
  readers[Index(ActionFor(Shape::kMap, FieldType::kMessage))] =
      Call<&Self::ReadMap>;
  return readers;
}

ABSL_CONST_INIT const std::array<JsonToWire::Reader, kActionCount>
    JsonToWire::kReaders = MakeReaders();

}  // namespace dynpb::internal::json

#undef DYNPB_STEP
