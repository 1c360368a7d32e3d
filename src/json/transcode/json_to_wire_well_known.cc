// The well-known types. The linker has checked their fields, so they are taken
// by position.

#include <optional>
#include <utility>

#include "absl/strings/str_split.h"
#include "src/base/absl_view.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/mask_path.h"
#include "src/json/scan/payload_type.h"
#include "src/json/scan/time_text.h"
#include "src/json/transcode/json_to_wire.h"
#include "src/wire/varint.h"

namespace dynpb::internal::json {
namespace {

bool OmitsZero(const FieldPlan& field) {
  return field.field->shape == Shape::kImplicit;
}

}  // namespace

Step JsonToWire::ReadWellKnown(const TypePlan& type, const char* p, char* out) {
  if (type.form() != TypePlan::Form::kWellKnown || !bounds_.Enter(type)) {
    return kGiveUp;
  }
  Step step = kGiveUp;
  switch (type.layout().well_known()) {
    case WellKnown::kAny:
      step = ReadAny(type, p, out);
      break;
    case WellKnown::kTimestamp:
    case WellKnown::kDuration:
      step = ReadTime(type, p, out);
      break;
    case WellKnown::kFieldMask:
      step = ReadFieldMask(type, p, out);
      break;
    case WellKnown::kValue:
      if (const std::optional<size_t> kind = KindOfValue(*p)) {
        step = Read(type.fields()[*kind], p, out);
      }
      break;
    default:  // A wrapper, a `Struct` or a `ListValue` is its only field.
      step = Read(type.fields()[0], p, out);
  }
  bounds_.Leave();
  return step;
}

// `p` is at the first key of an object.
JsonToWire::TypeMember JsonToWire::FindTypeMember(const char* p,
                                                  std::string_view* url) {
  while (true) {
    const char* begin = p;
    std::string_view key;
    p = ReadText(p, &key);
    if (p != nullptr) p = AfterColon(p);
    if (p == nullptr) return {};
    if (key == "@type") return {begin, ReadText(p, url)};
    // A list and its message are two levels here, and one to the limit.
    p = SkipValue(p, 2 * bounds_.levels_left());
    if (p == nullptr || !bounds_.Revisit(static_cast<size_t>(p - begin), 0)) {
      return {};
    }
    p = SkipSpace(p);
    if (*p != ',') return {};
    p = indentation_.AfterComma(p + 1);
  }
}

Step JsonToWire::ReadAny(const TypePlan& type, const char* p, char* out) {
  if (*p != '{') return kGiveUp;
  const Indentation before = indentation_;
  const char* first_key = indentation_.AfterOpener(p + 1);
  if (*first_key == '}') return {first_key + 1, out};
  std::string_view url;
  const TypeMember member = FindTypeMember(first_key, &url);
  indentation_ = before;  // The object is read again from its start.
  if (member.end == nullptr || url.empty()) return kGiveUp;
  const Layout* found =
      FindPayloadType(url, options_.find_any_type, type.layout(), root_);
  if (found == nullptr) return kGiveUp;
  const TypePlan& payload = TypePlan::Of(*found);

  out = WriteRaw(url, WriteVarint(url.size(), WriteTag(type.fields()[0], out)));
  char* body = WriteTag(type.fields()[1], out) + 1;
  const TypeMember outer = std::exchange(type_member_, member);
  const Step step = IsUnderValue(payload.layout())
                        ? ReadUnderValue(payload, p, body)
                        : ReadMessage(payload, p, body);
  type_member_ = outer;
  if (step.in == nullptr) return kGiveUp;
  // The general path serializes each payload, and keeps a copy.
  constexpr size_t kCopies = 4;
  bounds_.Charge(kCopies * static_cast<size_t>(step.out - body));
  if (step.out == body && OmitsZero(type.fields()[1])) return {step.in, out};
  return AddLength(body, step);
}

Step JsonToWire::ReadUnderValue(const TypePlan& type, const char* start,
                                char* body) {
  // A payload without a "value" is a level too.
  if (bounds_.levels_left() == 0) return kGiveUp;
  bounds_.Charge(static_cast<size_t>(type.message_cost()));
  bool has_value = false;
  const Step step =
      ReadSequence<'{', '}'>(start, body, [&](const char* p, char* out) {
        if (p == type_member_.begin) return Step{type_member_.end, out};
        std::string_view key;
        p = ReadText(p, &key);
        if (p != nullptr) p = AfterColon(p);
        if (p == nullptr || key != "value" || std::exchange(has_value, true)) {
          return kGiveUp;
        }
        return ReadMessage(type, p, out);
      });
  return has_value || type.field_count() == 0 ? step : kGiveUp;
}

Step JsonToWire::ReadTime(const TypePlan& type, const char* p, char* out) {
  std::string_view text;
  p = ReadText(p, &text);
  if (p == nullptr) return kGiveUp;
  const WellKnown kind = type.layout().well_known();
  const std::optional<TimeFields> time = ParseTime(kind, text);
  if (!time || !IsValidTime(kind, *time)) return kGiveUp;
  const auto write = [&](const FieldPlan& field, int64_t value) {
    if (value == 0 && OmitsZero(field)) return;
    out = WriteVarint(static_cast<uint64_t>(value), WriteTag(field, out));
  };
  write(type.fields()[0], time->seconds);
  write(type.fields()[1], time->nanos);
  return {p, out};
}

Step JsonToWire::ReadFieldMask(const TypePlan& type, const char* p, char* out) {
  std::string_view text;
  Step step = {ReadText(p, &text), out};
  if (step.in == nullptr || text.empty()) return step;
  for (const absl::string_view path : absl::StrSplit(ToAbsl(text), ',')) {
    char* body = WriteTag(type.fields()[0], step.out) + 1;
    char* end = PathToSnakeCase(ToStd(path), body);
    step = end == nullptr ? kGiveUp : AddLength(body, {step.in, end});
    if (step.in == nullptr) break;
  }
  return step;
}

}  // namespace dynpb::internal::json
