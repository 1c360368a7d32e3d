// The well-known types. The linker has checked their fields, so they are taken
// by position.

#include <cmath>
#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/parser.h"
#include "src/json/print/printer.h"
#include "src/json/scan/escape.h"
#include "src/json/scan/mask_path.h"
#include "src/json/scan/payload_type.h"
#include "src/json/scan/time_text.h"
#include "src/message/slots.h"

namespace dynpb::internal::json {

char* Printer::WriteWellKnown(const Layout& layout, const Block& message,
                              int depth, char* out) {
  switch (layout.well_known()) {
    case WellKnown::kAny:
      return WriteAny(layout, message, depth, out);
    case WellKnown::kTimestamp:
    case WellKnown::kDuration:
      return WriteTime(layout, message, out);
    case WellKnown::kFieldMask:
      return WriteFieldMask(layout, message, out);
    case WellKnown::kValue:
      return WriteDynamicValue(layout, message, depth, out);
    default:  // A wrapper, a `Struct` or a `ListValue` is its only field.
      const Field& field = layout.fields()[0];
      return WriteField(field, FindSlot(message, field), depth, out);
  }
}

char* Printer::WriteAny(const Layout& layout, const Block& any, int depth,
                        char* out) {
  if (any.present == 0) return WriteRaw("{}", out);
  const auto url = GetOrZero<StoredString>(any, layout.fields()[0]).view();
  const auto bytes = GetOrZero<StoredString>(any, layout.fields()[1]).view();
  const Layout* type =
      FindPayloadType(url, options_.find_any_type, layout, *root_);
  if (type == nullptr) return Fail(UnknownPayloadType(url));
  out = WriteAnyString(url, Utf8::kUnchecked, buffer_,
                       WriteRaw("{\"@type\":", out));
  if (out == nullptr || !buffer_.Reserve(out, 0)) return nullptr;

  const bool nested = std::exchange(inside_any_, true);
  if (!nested) budget_.AddInput(options_.limits, bytes.size());
  out = WritePayload(*type, bytes, depth + 1, WriteRaw(",", out));
  inside_any_ = nested;
  return out;
}

// The parse points into `bytes`, so payloads within payloads are never copied,
// and each byte is parsed once.
char* Printer::WritePayload(const Layout& layout, std::string_view bytes,
                            int depth, char* out) {
  if (depth > options_.limits.max_depth) {
    return Fail(TooDeep(options_.limits.max_depth));
  }
  ParseOptions parse;
  parse.allow_partial = options_.allow_partial;
  parse.discard_unknown_fields = parse.alias_input = true;
  parse.limits = options_.limits;
  Arena& arena = memory_->payloads;
  if (!budget_.Charge(layout.size())) return Fail(budget_.Exceeded());
  Block& payload = NewMessage(layout, arena);
  absl::Status parsed =
      MergeBinary(bytes, layout, payload, arena, parse, depth, budget_);
  if (!parsed.ok()) return Fail(std::move(parsed));

  if (layout.well_known() == WellKnown::kNone) {
    return WriteMembers(layout, payload, depth, out);
  }
  out = WriteWellKnown(layout, payload, depth, WriteRaw("\"value\":", out));
  return out == nullptr ? nullptr : Close('}', out);
}

char* Printer::WriteTime(const Layout& layout, const Block& message,
                         char* out) {
  const TimeFields time = {GetOrZero<int64_t>(message, layout.fields()[0]),
                           GetOrZero<int32_t>(message, layout.fields()[1])};
  if (!IsValidTime(layout.well_known(), time)) {
    return Fail(Invalid(time.seconds, " seconds and ", time.nanos,
                        " nanos are not a valid ", layout.type().name()));
  }
  return WriteQuotedTime(layout.well_known(), time, out);
}

char* Printer::WriteFieldMask(const Layout& layout, const Block& mask,
                              char* out) {
  *out++ = '"';
  if (const char* slot = FindSlot(mask, layout.fields()[0])) {
    for (const StoredString& path : ListIn(slot).elements<StoredString>()) {
      if (!buffer_.Reserve(out, path.size)) return nullptr;
      out = PathToCamelCase(path.view(), out);
      if (out == nullptr) {
        return Fail(Invalid("FieldMask path ", Quoted(path.view()),
                            " has no lowerCamelCase form"));
      }
      *out++ = ',';
    }
  }
  return Close('"', out);
}

char* Printer::WriteDynamicValue(const Layout& layout, const Block& value,
                                 int depth, char* out) {
  if (value.present == 0) return Fail(Invalid("Value has no kind set"));
  const Field& kind = layout.fields()[absl::countr_zero(value.present)];
  const char* slot = value.at(kind.offset);
  if (kind.type == FieldType::kDouble && !std::isfinite(Load<double>(slot))) {
    // It would read back as a string.
    return Fail(Invalid("Value holds a number that is not finite"));
  }
  return WriteField(kind, slot, depth, out);
}

}  // namespace dynpb::internal::json
