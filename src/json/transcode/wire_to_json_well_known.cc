// The well-known types. The linker has checked their fields, so they are taken
// by position.

#include <cmath>
#include <utility>

#include "src/base/unaligned.h"
#include "src/codec/take.h"
#include "src/json/scan/escape.h"
#include "src/json/scan/mask_path.h"
#include "src/json/scan/padded_text.h"
#include "src/json/scan/payload_type.h"
#include "src/json/scan/time_text.h"
#include "src/json/transcode/wire_to_json.h"

namespace dynpb::internal::json {
namespace {

// Each of these is given a well-formed value.
std::string_view PayloadOf(std::string_view value) {
  const char* p = value.data();
  std::string_view payload;
  TakePayload(p, p + value.size(), payload);
  return payload;
}

uint64_t VarintOf(std::string_view value) {
  const char* p = value.data();
  uint64_t number = 0;
  TakeVarint(p, p + value.size(), number);
  return number;
}

}  // namespace

Step WireToJson::WriteWellKnown(const TypePlan& type, const char* p,
                                const char* end, char* out) {
  if (type.form() != TypePlan::Form::kWellKnown || !bounds_.Enter(type) ||
      !output().Reserve(out, 0)) {
    return kGiveUp;
  }
  const std::string_view body = Between(p, end);
  switch (type.layout().well_known()) {
    case WellKnown::kAny:
      out = WriteAny(type, body, out);
      break;
    case WellKnown::kTimestamp:
    case WellKnown::kDuration:
      out = WriteTime(type, body, out);
      break;
    case WellKnown::kFieldMask:
      out = WriteFieldMask(type, body, out);
      break;
    default:
      out = WriteOnlyField(type, body, out);
  }
  bounds_.Leave();
  return out == nullptr ? kGiveUp : Step{end, out};
}

char* WireToJson::WriteAny(const TypePlan& type, std::string_view body,
                           char* out) {
  if (body.empty()) return WriteRaw("{},", out);
  Pair pair;
  if (!SplitPair(type, body, pair)) return nullptr;
  const std::string_view url = PayloadOf(pair[0]);
  out = WriteExplicit(type.fields()[0], pair[0], WriteRaw("{\"@type\":", out))
            .out;
  if (out == nullptr || url.empty() || !output().Reserve(out, 0))
    return nullptr;
  const Layout* found =
      FindPayloadType(url, options_.find_any_type, type.layout(), root_);
  if (found == nullptr) return nullptr;

  // The general path gives payloads a budget of their own, to which the rest of
  // the input adds nothing.
  if (!std::exchange(has_met_any_, true)) bounds_.ForgoSurplus(options_.limits);
  const TypePlan& payload = TypePlan::Of(*found);
  const std::string_view bytes = PayloadOf(pair[1]);
  const char* end = bytes.data() + bytes.size();
  if (payload.form() == TypePlan::Form::kObject) {
    return WriteMembers(payload, bytes.data(), end, out).out;
  }
  out = WriteWellKnown(payload, bytes.data(), end, WriteRaw("\"value\":", out))
            .out;
  return out != nullptr && output().Reserve(out, 0) ? Close('}', out) : nullptr;
}

char* WireToJson::WriteTime(const TypePlan& type, std::string_view body,
                            char* out) {
  Pair pair;
  if (!SplitPair(type, body, pair)) return nullptr;
  const TimeFields time = {static_cast<int64_t>(VarintOf(pair[0])),
                           static_cast<int32_t>(VarintOf(pair[1]))};
  const WellKnown kind = type.layout().well_known();
  if (!IsValidTime(kind, time)) return nullptr;
  return WriteRaw(",", WriteQuotedTime(kind, time, out));
}

char* WireToJson::WriteFieldMask(const TypePlan& type, std::string_view body,
                                 char* out) {
  const char* p = body.data();
  const char* end = p + body.size();
  *out++ = '"';
  while (p != end) {
    std::string_view path;
    if (!TakeTag({type.fields()[0].tag, 1}, p, end) ||
        !TakePayload(p, end, path) || !output().Reserve(out, path.size())) {
      return nullptr;
    }
    out = PathToCamelCase(path, out);
    if (out == nullptr) return nullptr;
    *out++ = ',';
  }
  return Close('"', out);
}

// A wrapper, a `Struct` or a `ListValue` is its only field, and a `Value` is
// the one that is set.
char* WireToJson::WriteOnlyField(const TypePlan& type, std::string_view body,
                                 char* out) {
  const bool is_value = type.layout().well_known() == WellKnown::kValue;
  if (body.empty()) {
    return is_value ? nullptr : WriteDefault(type.fields()[0], out);
  }
  const FieldPlan& field = type.short_tags().Guess(body[0]);
  if (field.field == nullptr || field.tag[0] != body[0] || body.size() == 1)
    return nullptr;
  body.remove_prefix(1);
  if (is_value && field.field->type == FieldType::kDouble &&
      (body.size() < sizeof(double) ||
       !std::isfinite(Load<double>(body.data())))) {
    return nullptr;
  }
  const char* end = body.data() + body.size();
  const Step step = field.field->shape == Shape::kImplicit
                        ? WriteExplicit(field, body, out)
                        : Write(field.action, field, body.data(), end, out);
  return step.in == end ? step.out : nullptr;
}

}  // namespace dynpb::internal::json
