// The well-known types. The linker has checked their fields, so they are taken
// by position.

#include <optional>
#include <utility>

#include "absl/strings/str_split.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/serializer.h"
#include "src/json/parse/parser.h"
#include "src/json/scan/json_types.h"
#include "src/json/scan/mask_path.h"
#include "src/json/scan/payload_type.h"
#include "src/json/scan/time_text.h"
#include "src/message/slots.h"

namespace dynpb::internal::json {
namespace {

// Passes over one value without checking it, which the real read does later.
void PassOverValue(TokenCursor& tokens) {
  ptrdiff_t open = 0;
  while (!tokens.at_end()) {
    const char mark = tokens.Peek();
    open += (mark == '{' || mark == '[') - (mark == '}' || mark == ']');
    tokens.Skip();
    if (open <= 0) return;
  }
}

}  // namespace

bool Parser::ReadWellKnown(const Layout& layout, Block& message, int depth) {
  switch (layout.well_known()) {
    case WellKnown::kAny:
      return ReadAny(layout, message, depth);
    case WellKnown::kTimestamp:
    case WellKnown::kDuration:
      return ReadTime(layout, message);
    case WellKnown::kFieldMask:
      return ReadFieldMask(layout, message);
    case WellKnown::kValue:
      return ReadDynamicValue(layout, message, depth);
    default:  // A wrapper, a `Struct` or a `ListValue` is its only field.
      return ReadField(message, layout.fields()[0], depth);
  }
}

// Each `Any` looks through its object once and copies its payload once, so
// nested ones cost their depth times their size at most.
bool Parser::ReadAny(const Layout& layout, Block& any, int depth) {
  const TokenCursor start = in_.tokens();
  if (!in_.tokens().TakeIf('{')) return in_.Expected("an object");
  if (in_.tokens().TakeIf('}')) return true;
  std::string_view url;
  size_t type_key = kNoTypeKey;
  if (!FindTypeUrl(&url, &type_key)) return false;
  if (type_key == kNoTypeKey) {
    return in_.Fail(start.offset(), Invalid("Any without a \"@type\""));
  }
  const Layout* type =
      FindPayloadType(url, options_.find_any_type, layout, *root_);
  if (type == nullptr) return in_.Fail(type_key, UnknownPayloadType(url));

  in_.tokens() = start;
  Block& payload = NewMessage(*type, arena_);
  if (!ReadPayload(*type, payload, depth + 1, type_key)) return false;
  SerializeOptions serialize;
  serialize.allow_partial = options_.allow_partial;
  serialize.deterministic = true;
  serialize.limits = options_.limits;
  const auto store = [&](size_t index, std::string_view value) {
    SetValue(any, layout.fields()[index], StoredString::Of(value), arena_);
  };
  store(0, url);
  bool afforded = false;
  absl::Status status = SerializeBinary(
      *type, payload, serialize,
      [&](const Serialized& bytes) {
        afforded = in_.Afford(bytes.size());
        if (afforded) store(1, bytes.CopyTo(arena_));
      },
      depth + 1);
  return status.ok() ? afforded : in_.Fail(start.offset(), std::move(status));
}

// Starts at an object's first key. Leaves `key_offset` alone if none is
// "@type".
bool Parser::FindTypeUrl(std::string_view* url, size_t* key_offset) {
  do {
    const size_t offset = in_.tokens().offset();
    std::string_view key;
    if (!in_.ReadKey(&key)) return false;
    if (key == "@type") {
      *key_offset = offset;
      return in_.ReadString(url);
    }
    PassOverValue(in_.tokens());
  } while (in_.tokens().TakeIf(','));
  return in_.tokens().TakeIf('}') || in_.Expected(R"("," or "}")");
}

bool Parser::ReadPayload(const Layout& layout, Block& payload, int depth,
                         size_t type_key) {
  if (!WithinLimits(depth)) return false;
  if (!IsUnderValue(layout))
    return ReadMembers(layout, payload, depth, type_key);
  const size_t start = in_.tokens().offset();
  bool has_value = false;
  const bool ok = in_.ReadObject([&] {
    const size_t offset = in_.tokens().offset();
    std::string_view key;
    if (!in_.ReadKey(&key)) return false;
    if (key == "value") {
      if (std::exchange(has_value, true)) return DuplicateKey(offset, key);
      return ReadMessage(layout, payload, depth);
    }
    if (key == "@type" || options_.ignore_unknown_fields) {
      return ReadOtherMember(layout, key, offset, depth, type_key);
    }
    return in_.Fail(offset,
                    Invalid(R"(expected the key "value", got )", Quoted(key)));
  });
  return ok && (has_value || layout.fields().empty() ||
                in_.Fail(start, Invalid("Any of ", layout.type().full_name(),
                                        R"( without a "value")")));
}

bool Parser::ReadTime(const Layout& layout, Block& message) {
  const size_t offset = in_.tokens().offset();
  std::string_view text;
  if (!in_.ReadString(&text)) return false;
  const std::optional<TimeFields> time = ParseTime(layout.well_known(), text);
  if (!time) {
    const char* expected = layout.well_known() == WellKnown::kTimestamp
                               ? R"(a Timestamp like "2024-01-31T09:30:00Z")"
                               : R"(a Duration like "1.5s")";
    return in_.Fail(offset,
                    Invalid("expected ", expected, ", got ", Quoted(text)));
  }
  if (!IsValidTime(layout.well_known(), *time)) {
    return in_.Fail(offset, Invalid(Quoted(text), " is out of range for ",
                                    layout.type().name()));
  }
  SetValue(message, layout.fields()[0], time->seconds, arena_);
  SetValue(message, layout.fields()[1], time->nanos, arena_);
  return true;
}

bool Parser::ReadFieldMask(const Layout& layout, Block& mask) {
  const size_t offset = in_.tokens().offset();
  std::string_view text;
  if (!in_.ReadString(&text)) return false;
  if (text.empty()) return true;
  if (!in_.Afford(2 * text.size())) return false;
  char* next = arena_.Allocate(2 * text.size());
  for (const absl::string_view piece : absl::StrSplit(ToAbsl(text), ',')) {
    std::string_view path = ToStd(piece);
    if (char* end = PathToSnakeCase(path, next)) {
      path = {next, static_cast<size_t>(end - next)};
      next = end;
    } else if (source_ != Source::kParameter || path.empty()) {
      return in_.Fail(offset, Invalid("FieldMask path ", Quoted(path),
                                      " is not in lowerCamelCase"));
    }
    if (path.size() > MaxMessageBytes(options_.limits)) {
      return in_.Fail(offset, TooLarge(options_.limits));
    }
    AddValue(mask, layout.fields()[0], StoredString::Of(path), arena_);
    if (!WithinLimits(0)) return false;
  }
  return true;
}

bool Parser::ReadDynamicValue(const Layout& layout, Block& value, int depth) {
  const std::optional<size_t> kind = KindOfValue(in_.tokens().Peek());
  return kind ? ReadField(value, layout.fields()[*kind], depth)
              : in_.Expected("a value");
}

}  // namespace dynpb::internal::json
