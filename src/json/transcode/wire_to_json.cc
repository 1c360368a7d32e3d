#include "src/json/transcode/wire_to_json.h"

#include <optional>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/container/inlined_vector.h"
#include "src/base/limit_errors.h"
#include "src/codec/take.h"
#include "src/json/print/restyle.h"
#include "src/json/scan/bytes_text.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/escape.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/padded_text.h"
#include "src/json/scan/write_scalar.h"
#include "src/json/transcode/one_pass.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/wire/record.h"
#include "src/wire/utf8.h"

#define DYNPB_STEP ABSL_ATTRIBUTE_ALWAYS_INLINE inline

namespace dynpb::internal::json {
namespace {

// The zero of every wire type, and long enough for any load that starts at it.
constexpr char kZeroBytes[4 * Chunk::kSize] = {};
constexpr std::string_view kZero(kZeroBytes, sizeof(kZeroBytes));

Step AddComma(const char* next, char* out) {
  if (ABSL_PREDICT_FALSE(out == nullptr)) return kGiveUp;
  *out = ',';
  return {next, out + 1};
}

struct FoundTag {
  const char* next;  // After the tag, or the unknown record. Null to give up.
  uint16_t rank;
  Action action;
  bool is_known;
};

// For the tags that `GuessTag` doesn't know.
ABSL_ATTRIBUTE_NOINLINE FoundTag FindTag(const TypePlan& type, const char* p,
                                         const char* end, int levels_left) {
  uint32_t tag = 0;
  const char* value = ReadVarint32(p, end, &tag);
  if (value == nullptr || value == end) return {};
  if (const Field* field = type.layout().Find(TagNumber(tag))) {
    const FieldPlan& plan = type.fields()[type.RankOf(*field)];
    if (value - p != plan.tag_size) return {};
    if (tag == field->tag) return {value, plan.rank, plan.action, true};
    // Numbers may come packed or not, whatever their field says.
    const bool may_pack =
        field->is_list() && !field->is_message() && !field->is_string();
    const bool is_packed = TagType(tag) == WireType::kLengthDelimited;
    if (may_pack && (is_packed || *p == plan.tag[0])) {
      const Shape shape = is_packed ? Shape::kPacked : Shape::kList;
      return {value, plan.rank, ActionFor(shape, field->type), true};
    }
  }
  Record unknown;
  const Scan scan = ScanRecord(p, end, levels_left, &unknown);
  return {scan.ok() ? scan.at : nullptr, 0, {}, false};
}

}  // namespace

bool TryBinaryToJson(const Layout& layout, std::string_view binary,
                     const JsonPrintOptions& options, TakeResult take) {
  return WireToJson(layout, binary, options).Run(take);
}

WireToJson::WireToJson(const Layout& root, std::string_view binary,
                       const JsonPrintOptions& options)
    : root_(root),
      binary_(binary.empty() ? kZero.substr(0, 0) : binary),
      input_end_(reinterpret_cast<uintptr_t>(binary_.data() + binary_.size())),
      options_(options),
      checked_marks_(options.allow_partial ? 0 : UINT64_MAX),
      bounds_(options.limits, binary.size()) {}

// Messages --------------------------------------------------------------------

DYNPB_STEP Step WireToJson::WriteMessage(const TypePlan& type, const char* p,
                                         const char* end, char* out) {
  if (type.form() != TypePlan::Form::kObject) {
    return WriteWellKnown(type, p, end, out);
  }
  *out = '{';
  return WriteMembers(type, p, end, out + 1);
}

bool WireToJson::Run(TakeResult take) {
  if (!bounds_.admits_input()) return false;
  const Step step = WriteMessage(
      TypePlan::Of(root_), binary_.data(), binary_.data() + binary_.size(),
      output_.Start(MaxMessageBytes(options_.limits)));
  if (step.in == nullptr) return false;
  const std::optional<std::string_view> json =
      FinishText(step.out - 1, options_, buffers_);
  if (json) take(*json);
  return json.has_value();
}

DYNPB_STEP char* WireToJson::WriteKey(const TypePlan& type,
                                      const FieldPlan& field, char* out) {
  if (ABSL_PREDICT_FALSE(field.key_size > FieldPlan::kLongestKey)) {
    return WriteLongKey(type, field, out);
  }
  const size_t size = field.key_size;
  Chunk(reinterpret_cast<const char*>(&field)).CopyTo(out);
  return out + size;
}

char* WireToJson::WriteLongKey(const TypePlan& type, const FieldPlan& field,
                               char* out) {
  const Layout& layout = type.layout();
  const Snippet& key = MessageTables::Of(layout).keys(
      options_.use_proto_names)[layout.IndexOf(*field.field)];
  return output_.Reserve(out, key.size()) ? key.Write(out) : nullptr;
}

Step WireToJson::WriteMembers(const TypePlan& type, const char* p,
                              const char* end, char* out) {
  if (ABSL_PREDICT_FALSE(!bounds_.Enter(type))) return kGiveUp;
  const FieldPlan* fields = type.fields(options_.use_proto_names);
  OutputOrder::OpenMessage message = order_.Open();
  while (true) {
    if (ABSL_PREDICT_FALSE(!output_.Reserve(out, 0))) return kGiveUp;
    if (p == end) break;
    const auto first_byte = static_cast<uint8_t>(*p);
    const TypePlan::ShortTag guess = type.GuessTag(first_byte);
    FoundTag tag = {p + 1, guess.rank, guess.action, true};
    if (ABSL_PREDICT_FALSE(guess.tag != first_byte || tag.next == end)) {
      tag = FindTag(type, p, end, bounds_.levels_left());
      if (tag.next == nullptr) return kGiveUp;
      p = tag.next;
      if (!tag.is_known) continue;
    }
    const FieldPlan& field = fields[tag.rank];
    if (ABSL_PREDICT_FALSE(!order_.Add(message, field, out) ||
                           !OutputOrder::Mark(message, field))) {
      return kGiveUp;
    }
    out = WriteKey(type, field, out);
    if (ABSL_PREDICT_FALSE(out == nullptr)) return kGiveUp;
    const Step step = Write(tag.action, field, tag.next, end, out);
    if (ABSL_PREDICT_FALSE(step.in == nullptr)) return kGiveUp;
    p = step.in;
    out = step.out;
  }
  if (ABSL_PREDICT_FALSE(options_.print_defaults)) {
    out = WriteDefaults(type, message.first, out);
    if (out == nullptr) return kGiveUp;
    if (order_.MembersFrom(message.first).size() > 1) message.disorder = -1;
  }
  if (ABSL_PREDICT_FALSE(!order_.Close(
          message, type.required_marks() & checked_marks_, out))) {
    return kGiveUp;
  }
  bounds_.Leave();
  return {end, Close('}', out)};
}

// Adds the fields without presence that have had no record.
char* WireToJson::WriteDefaults(const TypePlan& type,
                                const OutputOrder::Member* first, char* out) {
  absl::InlinedVector<bool, 256> is_written(type.field_count());
  for (const OutputOrder::Member& member : order_.MembersFrom(first)) {
    is_written[member.rank] = true;
  }
  OutputOrder::OpenMessage defaults = order_.Open();
  for (const Field* absent :
       MessageTables::Of(type.layout()).without_presence()) {
    const size_t rank = type.RankOf(*absent);
    if (is_written[rank]) continue;
    const FieldPlan& field = type.fields(options_.use_proto_names)[rank];
    if (!order_.Add(defaults, field, out)) return nullptr;
    out = WriteKey(type, field, out);
    if (out != nullptr) out = WriteDefault(field, out);
    if (out == nullptr || !output_.Reserve(out, 0)) return nullptr;
  }
  return out;
}

char* WireToJson::WriteDefault(const FieldPlan& field, char* out) {
  if (!field.field->is_repeated()) return WriteExplicit(field, kZero, out).out;
  return WriteRaw(field.field->is_map() ? "{}," : "[],", out);
}

Step WireToJson::WriteGroup(const FieldPlan& field, const char* p,
                            const char* end, char* out) {
  Record group;
  const Scan scan =
      ScanRecord(p - field.tag_size, end, bounds_.levels_left(), &group);
  const std::string_view body = group.payload;
  if (!scan.ok() || !bounds_.Revisit(body.size(), 0)) return kGiveUp;
  const Step step =
      WriteMessage(field.child(), body.data(), body.data() + body.size(), out);
  return step.in == nullptr ? kGiveUp : Step{scan.at, step.out};
}

// Values ----------------------------------------------------------------------

// One chunk is copied whatever the size is, and shows whether that was all.
template <Shape kShape>
DYNPB_STEP Step WireToJson::WriteShortString(const FieldPlan& /*field*/,
                                             const char* p, const char* end,
                                             char* out) {
  const size_t size = static_cast<uint8_t>(*p);
  if (kShape == Shape::kImplicit &&
      ABSL_PREDICT_FALSE(size == 0 || *p == '\x80')) {
    std::string_view text;
    const char* next = p;
    if (TakePayload(next, end, text) && text.empty() &&
        !options_.print_defaults) {
      return Omit(next, out);
    }
  }
  if (ABSL_PREDICT_TRUE(size < static_cast<size_t>(end - p) &&
                        CanLoad(p, 1 + Chunk::kSize))) {
    const Chunk chunk(p + 1);
    if (ABSL_PREDICT_TRUE(size <= CountBefore(chunk.NeedEscapeOrNotAscii()))) {
      *out = '"';
      chunk.CopyTo(out + 1);
      return {p + 1 + size, WriteRaw("\",", out + 1 + size)};
    }
  }
  return WriteAnyString(p, end, out);
}

ABSL_ATTRIBUTE_NOINLINE Step WireToJson::WriteAnyString(const char* p,
                                                        const char* end,
                                                        char* out) {
  constexpr size_t kLongestInOnePiece = 16 << 10;
  std::string_view text;
  if (!TakePayload(p, end, text)) return kGiveUp;
  if (text.size() > kLongestInOnePiece || !CanLoad(p, kPadding)) {
    if (text.size() <= Chunk::kSize && CopyPlain(text, out + 1)) {
      *out = '"';
      return {p, WriteRaw("\",", out + 1 + text.size())};
    }
    if (!IsValidUtf8(text)) return kGiveUp;
    return AddComma(p, json::WriteAnyString(text, Utf8::kValid, output_, out));
  }
  if (!output_.Reserve(out, text.size() * kMaxEscapeSize)) return kGiveUp;
  *out = '"';
  const Escaped escaped = EscapePadded(text, out + 1);
  if (!escaped.is_ascii && !IsValidUtf8(text, p + kPadding, BestCpuLevel())) {
    return kGiveUp;
  }
  return {p, WriteRaw("\",", escaped.end)};
}

template <typename Traits>
DYNPB_STEP char* WireToJson::WriteNumber(const FieldPlan& field,
                                         typename Traits::Type value,
                                         char* out) {
  if constexpr (Traits::kType == FieldType::kEnum) {
    const EnumTables& tables = field.enum_tables();
    // It would be an unknown field.
    if (tables.NameOf(value) == nullptr && IsClosedEnum(*field.field))
      return nullptr;
    return WriteEnum(tables, value, options_, output_, out);
  } else {
    return WriteScalar(value, options_, out);
  }
}

template <Shape kShape, typename Traits>
DYNPB_STEP Step WireToJson::WriteValue(const FieldPlan& field, const char* p,
                                       const char* end, char* out) {
  constexpr bool kOmitsZero = kShape == Shape::kImplicit;
  if constexpr (Traits::kIsNumber) {
    typename Traits::Type value{};
    if (ABSL_PREDICT_FALSE(!TakeNumber<Traits>(p, end, value))) return kGiveUp;
    if (kOmitsZero && ABSL_PREDICT_FALSE(IsZero(value)) &&
        !options_.print_defaults) {
      return Omit(p, out);
    }
    return AddComma(p, WriteNumber<Traits>(field, value, out));
  } else if constexpr (Traits::kType == FieldType::kString) {
    return WriteShortString<kShape>(field, p, end, out);
  } else if constexpr (Traits::kType == FieldType::kGroup) {
    return WriteGroup(field, p, end, out);
  } else {
    std::string_view bytes;
    if (ABSL_PREDICT_FALSE(!TakePayload(p, end, bytes))) return kGiveUp;
    if constexpr (Traits::kIsMessage) {
      return WriteMessage(field.child(), bytes.data(), p, out);
    } else {
      if (kOmitsZero && bytes.empty() && !options_.print_defaults) {
        return Omit(p, out);
      }
      return AddComma(
          p, WriteBytes(bytes, FormOf(*field.field, options_), output_, out));
    }
  }
}

// Lists and maps --------------------------------------------------------------

// Takes the records that follow one another. A later one finds the field given
// twice.
template <typename Traits>
DYNPB_STEP Step WireToJson::WriteList(const FieldPlan& field, const char* p,
                                      const char* end, char* out) {
  Step step = {p, WriteRaw("[", out)};
  do {
    step = WriteValue<Shape::kExplicit, Traits>(field, step.in, end, step.out);
    if (ABSL_PREDICT_FALSE(step.in == nullptr ||
                           !output_.Reserve(step.out, 0))) {
      return kGiveUp;
    }
  } while (TakeTag(field, step.in, end));
  return {step.in, WriteRaw("],", step.out - 1)};
}

template <typename Traits>
DYNPB_STEP Step WireToJson::WritePacked(const FieldPlan& field, const char* p,
                                        const char* end, char* out) {
  std::string_view run;
  if (ABSL_PREDICT_FALSE(!TakePayload(p, end, run))) return kGiveUp;
  if (run.empty() && !options_.print_defaults) return Omit(p, out);
  Step step = {run.data(), WriteRaw("[", out)};
  while (step.in != p) {
    step = WriteValue<Shape::kExplicit, Traits>(field, step.in, p, step.out);
    if (ABSL_PREDICT_FALSE(step.in == nullptr ||
                           !output_.Reserve(step.out, 0))) {
      return kGiveUp;
    }
  }
  return {p, Close(']', step.out)};
}

bool WireToJson::SplitPair(const TypePlan& type, std::string_view body,
                           Pair& pair) {
  const char* p = body.data();
  const char* end = p + body.size();
  const auto take = [&](size_t rank) ABSL_ATTRIBUTE_ALWAYS_INLINE {
    const char tag = type.fields()[rank].tag[0];
    if (p == end || *p != tag) return;
    if (const char* next = SkipValue(static_cast<uint32_t>(tag), p + 1, end)) {
      pair[rank] = Between(p + 1, next);
      p = next;
    }
  };
  pair = {kZero, kZero};
  take(0);
  take(1);
  if (ABSL_PREDICT_FALSE(p != end) && pair[0].data() == kZeroBytes) take(0);
  return p == end;
}

DYNPB_STEP char* WireToJson::WriteEntry(const TypePlan& entry,
                                        std::string_view body, char* out) {
  const FieldPlan& key_field = entry.fields()[0];
  const FieldType key_type = key_field.field->type;
  Pair pair;
  if (!bounds_.Enter(entry) || !SplitPair(entry, body, pair)) return nullptr;
  const MapKey key = MapKey::Of(key_type, pair[0]);
  order_.AddEntry(key, out);
  if (key_type == FieldType::kString) {
    out = WriteShortString<Shape::kExplicit>(
              key_field, pair[0].data(), pair[0].data() + pair[0].size(), out)
              .out;
    if (out == nullptr || !output_.Reserve(out, 0)) return nullptr;
    out[-1] = ':';
  } else {
    out = WriteRaw(":", WriteNumericKey(key_type, &key.number, out));
  }
  out = WriteExplicit(entry.fields()[1], pair[1], out).out;
  bounds_.Leave();
  return out;
}

Step WireToJson::WriteMap(const FieldPlan& field, const char* p,
                          const char* end, char* out) {
  const TypePlan& entry = field.child();
  const size_t first = order_.OpenMap();
  *out++ = '{';
  do {
    std::string_view body;
    if (!TakePayload(p, end, body)) return kGiveUp;
    out = WriteEntry(entry, body, out);
    if (out == nullptr || !output_.Reserve(out, 0)) return kGiveUp;
  } while (TakeTag(field, p, end));
  const auto order = options_.deterministic ? OutputOrder::Entries::kByKey
                                            : OutputOrder::Entries::kAsGiven;
  if (!order_.CloseMap(first, entry.fields()[0].field->type, order, out)) {
    return kGiveUp;
  }
  return {p, Close('}', out)};
}

constexpr std::array<WireToJson::Writer, kActionCount>
WireToJson::MakeWriters() {
  using Self = WireToJson;
  std::array<Writer, kActionCount> writers = {};
  const auto add = [&](auto traits) {
    using Traits = decltype(traits);
    const auto set = [&](Shape shape, Writer writer) {
      writers[Index(ActionFor(shape, Traits::kType))] = writer;
    };
    set(Shape::kExplicit, Call<&Self::WriteValue<Shape::kExplicit, Traits>>);
    set(Shape::kList, Call<&Self::WriteList<Traits>>);
    if constexpr (!Traits::kIsMessage) {
      set(Shape::kImplicit, Call<&Self::WriteValue<Shape::kImplicit, Traits>>);
    }
    if constexpr (Traits::kIsNumber) {
      set(Shape::kPacked, Call<&Self::WritePacked<Traits>>);
    }
  };
#define DYNPB_ADD(type, slot, wire) add(TypeTraits<FieldType::type>());
  DYNPB_FIELD_TYPES(DYNPB_ADD)
#undef DYNPB_ADD
  writers[Index(ActionFor(Shape::kMap, FieldType::kMessage))] =
      Call<&Self::WriteMap>;
  return writers;
}

ABSL_CONST_INIT const std::array<WireToJson::Writer, kActionCount>
    WireToJson::kWriters = MakeWriters();

}  // namespace dynpb::internal::json

#undef DYNPB_STEP
