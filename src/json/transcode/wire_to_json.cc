#include "src/json/transcode/wire_to_json.h"

#include <optional>
#include <type_traits>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "absl/container/inlined_vector.h"
#include "absl/numeric/bits.h"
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
#include "src/wire/packed.h"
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

constexpr bool IsSingularString(Action action) {
  return action == ActionFor(Shape::kExplicit, FieldType::kString) ||
         action == ActionFor(Shape::kImplicit, FieldType::kString);
}

struct FoundTag {
  const char* next;  // After the tag, or the unknown record. Null to give up.
  uint16_t rank;
  Action action;
  bool is_known;
};

// For the tags that a plan can't guess.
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
    if (may_pack && (is_packed || TagType(tag) == WireTypeOf(field->type))) {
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
      input_(binary),
      options_(options),
      use_proto_names_(options.use_proto_names),
      first_marks_(options.print_defaults ? kDisorderMark : 0),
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
  const Step step =
      WriteMessage(TypePlan::Of(root_), input_.begin(), input_.end(),
                   output().Start(MaxMessageBytes(options_.limits)));
  if (step.in == nullptr) return false;
  const std::optional<std::string_view> json =
      FinishText(step.out - 1, options_, buffers_);
  if (json) take(*json);
  return json.has_value();
}

DYNPB_STEP char* WireToJson::WriteKey(const TypePlan& type,
                                      const FieldPlan& field, char* out) {
  if (ABSL_PREDICT_FALSE(field.key_size == FieldPlan::kOddKey)) {
    return WriteOddKey(type, field, out);
  }
  const size_t size = field.key_size;
  field.key_chunk().CopyTo(out);
  return out + size;
}

char* WireToJson::WriteOddKey(const TypePlan& type, const FieldPlan& field,
                              char* out) {
  // The invalid tag 0 finds a blank field.
  if (field.field == nullptr) return nullptr;
  const Layout& layout = type.layout();
  const Snippet& key = MessageTables::Of(layout).keys(
      options_.use_proto_names)[layout.IndexOf(*field.field)];
  return output().Reserve(out, key.size()) ? key.Write(out) : nullptr;
}

// One chunk is copied whatever the size is, and shows whether that was all.
DYNPB_STEP Step WireToJson::WriteShortString(const char* p, const char* end,
                                             char* out) {
  const size_t size = static_cast<uint8_t>(*p++);
  const Chunk chunk(input_.Padded(p));
  if (ABSL_PREDICT_FALSE(size - 1 >=
                             CountBefore(chunk.NeedEscapeOrNotAscii()) ||
                         size > static_cast<size_t>(end - p))) {
    return kGiveUp;
  }
  *out = '"';
  chunk.CopyTo(out + 1);
  return {p + size, WriteRaw("\",", out + 1 + size)};
}

DYNPB_STEP Step WireToJson::WriteNested(const FieldPlan& field, const char* p,
                                        const char* end, char* out) {
  std::string_view body;
  if (ABSL_PREDICT_FALSE(!TakePayload(p, end, body))) return kGiveUp;
  return WriteMessage(field.child(), body.data(), p, out);
}

Step WireToJson::WriteMembers(const TypePlan& type, const char* p,
                              const char* end, char* out) {
  if (ABSL_PREDICT_FALSE(!bounds_.Enter(type))) return kGiveUp;
  const TypePlan::ShortTags& short_tags = type.short_tags(use_proto_names_);
  OutputOrder::OpenMessage message = order_.Open();
  message.marks = first_marks_;
  while (true) {
    if (ABSL_PREDICT_FALSE(!output().Reserve(out, 0))) return kGiveUp;
    if (end - p < 2) break;
    const FieldPlan* field = &short_tags.Guess(*p);
    Action action = field->action;
    if (ABSL_PREDICT_TRUE(*p == field->tag[0])) {
      ++p;
    } else {
      const auto bytes = Load<uint16_t>(p);
      const FieldPlan* fields = type.fields(use_proto_names_);
      field = &fields[type.GuessRank(bytes)];
      action = field->action;
      if (bytes == Load<uint16_t>(field->tag) && end - p > 2) {
        p += 2;
      } else {
        const FoundTag tag = FindTag(type, p, end, bounds_.levels_left());
        p = tag.next;
        if (p == nullptr) return kGiveUp;
        if (!tag.is_known) continue;
        field = &fields[tag.rank];
        action = tag.action;
      }
    }
    if (ABSL_PREDICT_FALSE(
            !order_.Add(message, *field, output().text(out).size()) ||
            !OutputOrder::Mark(message, *field))) {
      return kGiveUp;
    }
    out = WriteKey(type, *field, out);
    if (ABSL_PREDICT_FALSE(out == nullptr)) return kGiveUp;
    // The two commonest kinds of field are spared a call.
    Step step = kGiveUp;
    if (action == ActionFor(Shape::kExplicit, FieldType::kMessage)) {
      step = WriteNested(*field, p, end, out);
    } else {
      if (IsSingularString(action)) step = WriteShortString(p, end, out);
      if (step.in == nullptr) step = Write(action, *field, p, end, out);
    }
    if (ABSL_PREDICT_FALSE(step.in == nullptr)) return kGiveUp;
    p = step.in;
    out = step.out;
  }
  if (ABSL_PREDICT_FALSE(p != end)) return kGiveUp;
  if (!order_.CloseIfPlain(message, type)) {
    out = CloseMembers(type, message.first, message.marks, out);
    if (out == nullptr) return kGiveUp;
  }
  bounds_.Leave();
  return {end, Close('}', out)};
}

ABSL_ATTRIBUTE_NOINLINE char* WireToJson::CloseMembers(const TypePlan& type,
                                                       size_t first,
                                                       uint64_t marks,
                                                       char* out) {
  if (!type.HasRequired(marks) && !options_.allow_partial) return nullptr;
  if (options_.print_defaults) out = WriteDefaults(type, first, out);
  if (out == nullptr) return nullptr;
  return order_.Close(first, marks, out)
             ? out
             : order_.CloseJoiningLists(first, type, use_proto_names_, out);
}

// Adds the fields without presence that have had no record.
char* WireToJson::WriteDefaults(const TypePlan& type, size_t first, char* out) {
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
    if (!order_.Add(defaults, field, output().text(out).size())) return nullptr;
    out = WriteKey(type, field, out);
    if (out != nullptr) out = WriteDefault(field, out);
    if (out == nullptr || !output().Reserve(out, 0)) return nullptr;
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

ABSL_ATTRIBUTE_NOINLINE Step WireToJson::WriteAnyString(const char* p,
                                                        const char* end,
                                                        char* out) {
  constexpr size_t kPieceSize = 4096;  // So as not to reserve much too much.
  std::string_view text;
  if (!TakePayload(p, end, text)) return kGiveUp;
  *out++ = '"';
  bool is_ascii = true;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view piece =
        input_.PaddedStart(rest.substr(0, kPieceSize));
    if (!output().Reserve(out, piece.size() * kMaxEscapeSize)) return kGiveUp;
    const Escaped escaped = EscapePadded(piece, out);
    out = escaped.end;
    is_ascii &= escaped.is_ascii;
    rest.remove_prefix(piece.size());
  }
  if (!is_ascii && !IsValidUtf8(text, input_.end(), BestCpuLevel()))
    return kGiveUp;
  return {p, WriteRaw("\",", out)};
}

// `TakeNumber`, with no branch between the lengths from 2 to 8.
template <typename Traits>
DYNPB_STEP bool WireToJson::TakeValue(const char*& p, const char* end,
                                      typename Traits::Type& value) const {
  if (Traits::kWireType == WireType::kVarint && static_cast<int8_t>(*p) < 0) {
    const auto word = Load<uint64_t>(input_.Padded(p));
    if (const uint64_t stops = ~word & kHighBits; stops != 0) {
      const int size = absl::countr_zero(stops) / 8 + 1;
      if (size > end - p) return false;
      p += size;
      value = Traits::Decode(JoinSevens(word & (stops ^ (stops - 1))));
      return true;
    }
  }
  return TakeNumber<Traits>(p, end, value);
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
    return WriteEnum(tables, value, options_, output(), out);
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
    if (ABSL_PREDICT_FALSE(!TakeValue<Traits>(p, end, value))) return kGiveUp;
    if (kOmitsZero && ABSL_PREDICT_FALSE(IsZero(value)) &&
        !options_.print_defaults) {
      return Omit(p, out);
    }
    return AddComma(p, WriteNumber<Traits>(field, value, out));
  } else if constexpr (Traits::kType == FieldType::kString) {
    std::string_view text;
    if (const char* next = p; kOmitsZero && TakePayload(next, end, text) &&
                              text.empty() && !options_.print_defaults) {
      return Omit(next, out);
    }
    const Step step = WriteShortString(p, end, out);
    return step.in != nullptr ? step : WriteAnyString(p, end, out);
  } else if constexpr (Traits::kType == FieldType::kGroup) {
    return WriteGroup(field, p, end, out);
  } else if constexpr (Traits::kIsMessage) {
    return WriteNested(field, p, end, out);
  } else {
    std::string_view bytes;
    if (ABSL_PREDICT_FALSE(!TakePayload(p, end, bytes))) return kGiveUp;
    if (kOmitsZero && bytes.empty() && !options_.print_defaults)
      return Omit(p, out);
    return AddComma(
        p, WriteBytes(bytes, FormOf(*field.field, options_), output(), out));
  }
}

// Lists and maps --------------------------------------------------------------

// Takes the records that follow one another. A later one starts another array,
// and the two are joined when the message is closed.
template <typename Traits>
DYNPB_STEP Step WireToJson::WriteList(const FieldPlan& field, const char* p,
                                      const char* end, char* out) {
  const std::string_view tag(p - field.tag_size, field.tag_size);
  Step step = {p, WriteRaw("[", out)};
  do {
    step = WriteValue<Shape::kExplicit, Traits>(field, step.in, end, step.out);
    if (ABSL_PREDICT_FALSE(step.in == nullptr ||
                           !output().Reserve(step.out, 0))) {
      return kGiveUp;
    }
  } while (TakeTag(tag, step.in, end));
  return {step.in, WriteRaw("],", step.out - 1)};
}

// Varints of mixed lengths are decoded in batches, by vector code.
template <typename Traits>
char* WireToJson::WriteRun(std::string_view run, char* out) {
  using Bits = std::conditional_t<Traits::kSize == 4, uint32_t, int64_t>;
  constexpr size_t kBatchSize = 256;
  Bits batch[kBatchSize + kPackedReadSlack];
  while (!run.empty()) {
    std::string_view part = run.substr(0, kBatchSize);
    while (!part.empty() && static_cast<int8_t>(part.back()) < 0)
      part.remove_suffix(1);
    const Bits* last = ReadPacked(part.data(), part.data() + part.size(),
                                  input_.end(), batch, BestCpuLevel());
    if (part.empty() || last == nullptr ||
        !output().Reserve(out, part.size() * kMaxNumberSize))
      return nullptr;
    for (const Bits* bits = batch; bits != last; ++bits) {
      out = WriteScalar(Traits::Decode(static_cast<uint64_t>(*bits)), options_,
                        out);
      *out++ = ',';
    }
    run.remove_prefix(part.size());
  }
  return out;
}

template <typename Traits>
DYNPB_STEP Step WireToJson::WritePacked(const FieldPlan& field, const char* p,
                                        const char* end, char* out) {
  std::string_view run;
  if (ABSL_PREDICT_FALSE(!TakePayload(p, end, run))) return kGiveUp;
  // An extension has no default to print.
  if (run.empty() &&
      (!options_.print_defaults || field.field->descriptor->is_extension())) {
    return Omit(p, out);
  }
  Step step = {run.data(), WriteRaw("[", out)};
  if constexpr (Traits::kWireType == WireType::kVarint &&
                Traits::kType != FieldType::kBool &&
                Traits::kType != FieldType::kEnum) {
    step = {p, WriteRun<Traits>(run, step.out)};
    if (step.out == nullptr) return kGiveUp;
  }
  while (step.in != p) {
    step = WriteValue<Shape::kExplicit, Traits>(field, step.in, p, step.out);
    if (ABSL_PREDICT_FALSE(step.in == nullptr ||
                           !output().Reserve(step.out, 0))) {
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
  const FieldPlan& value_field = entry.fields()[1];
  if (!bounds_.Enter(entry)) return nullptr;
  Pair pair;
  MapKey key;
  // Most entries are a short string and then the value.
  const size_t key_size =
      body.size() > 2 ? static_cast<uint8_t>(body[1]) : body.size();
  if (key_type == FieldType::kString && key_size < 0x80 &&
      key_size + 3 < body.size() && body[0] == key_field.tag[0] &&
      body[2 + key_size] == value_field.tag[0]) {
    pair = {body.substr(1, 1 + key_size), body.substr(3 + key_size)};
    key.text = body.substr(2, key_size);
  } else if (Pair parts; SplitPair(entry, body, parts)) {
    pair = parts;
    key = MapKey::Of(key_type, parts[0]);
  } else {
    return nullptr;
  }
  order_.AddEntry(key, out);
  const auto write_string =
      [&](std::string_view bytes) ABSL_ATTRIBUTE_ALWAYS_INLINE {
        return WriteValue<Shape::kExplicit, TypeTraits<FieldType::kString>>(
            key_field, bytes.data(), bytes.data() + bytes.size(), out);
      };
  if (key_type == FieldType::kString) {
    out = write_string(pair[0]).out;
    if (out == nullptr || !output().Reserve(out, 0)) return nullptr;
    out[-1] = ':';
  } else {
    const uint64_t number = key.number;
    out = WriteRaw(":", WriteNumericKey(key_type, &number, out));
  }
  const char* end = pair[1].data() + pair[1].size();
  const Step step =
      IsSingularString(value_field.action)
          ? write_string(pair[1])
          : Write(value_field.action, value_field, pair[1].data(), end, out);
  bounds_.Leave();
  return step.in == end || pair[1].data() == kZeroBytes ? step.out : nullptr;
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
    if (out == nullptr || !output().Reserve(out, 0)) return kGiveUp;
  } while (TakeTag({field.tag, field.tag_size}, p, end));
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
