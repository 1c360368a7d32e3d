#include "src/text/parser.h"

#include <cstdint>
#include <string_view>
#include <utility>

#include "absl/base/attributes.h"
#include "src/base/limit_errors.h"
#include "src/base/memory_budget.h"
#include "src/base/status.h"
#include "src/codec/serializer.h"
#include "src/descriptor/access.h"
#include "src/descriptor/unknown_name.h"
#include "src/message/any_type.h"
#include "src/message/arena_budget.h"
#include "src/message/map_storage.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/reflection/any_payloads.h"
#include "src/text/names.h"
#include "src/text/reader.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

// Each method that returns a bool is like those of `TextReader`. What is not
// inlined stays out of the recursion's frames.
class Parser {
 public:
  Parser(TextReader& reader, const TextLookup& lookup,
         const TextParseOptions& options)
      : reader_(reader),
        tokens_(reader.tokens()),
        lookup_(lookup),
        options_(options) {}

  bool ParseField(const Layout& layout, Block& message) {
    if (tokens_.Is('[')) return ParseBracketedField(layout, message);
    if (options_.ignore_unknown_fields &&
        tokens_.TryConsume(TokenKind::kInteger)) {
      return reader_.SkipValue();
    }
    const std::string_view name = tokens_.current().text;
    if (!tokens_.TryConsume(TokenKind::kIdentifier)) {
      return reader_.Expected("a field's name");
    }
    const MessageDescriptor& type = layout.type();
    if (const FieldDescriptor* field = FindFieldByTextName(type, name)) {
      return ParseValues(layout, message, layout.field(*field), name.data());
    }
    if (options_.ignore_unknown_fields ||
        DescriptorAccess::IsReservedName(type, name)) {
      return reader_.SkipValue();
    }
    return reader_.Fail(name.data(),
                        Invalid(NoFieldText(type, name, Spelling::kText)));
  }

 private:
  bool ParseBracketedField(const Layout& layout, Block& message) {
    const char* const at = tokens_.at();
    std::string_view name;
    if (!reader_.ReadBracketedName(&name)) return false;
    const bool is_url = !AnyTypeName(name).empty();
    if (is_url && layout.well_known() == WellKnown::kAny) {
      return ParseAny(layout, message, name, at);
    }
    const FieldDescriptor* extension =
        is_url ? nullptr : lookup_.find_extension(layout.type(), name);
    // Of two extensions with one number, only the first has a place.
    const Field* field =
        extension == nullptr ? nullptr : layout.Find(extension->number());
    if (field != nullptr && field->descriptor == extension) {
      return ParseValues(layout, message, *field, at);
    }
    if (options_.ignore_unknown_fields) return reader_.SkipValue();
    return reader_.Fail(at, Invalid(layout.type().full_name(),
                                    " has no extension ", Quoted(name)));
  }

  // Parses all that follows the field's name, which is at `at`.
  bool ParseValues(const Layout& layout, Block& message, const Field& field,
                   const char* at) {
    if (!field.is_repeated() && !CheckUnset(layout, message, field, at)) {
      return false;
    }
    if (field.is_message()) {
      tokens_.TryConsume(':');
    } else if (!reader_.Expect(':')) {
      return false;
    }
    const auto parse = [&] { return ParseValue(message, field); };
    return field.is_repeated() && tokens_.Is('[') ? reader_.ReadList(parse)
                                                  : parse();
  }

  bool CheckUnset(const Layout& layout, const Block& message,
                  const Field& field, const char* at) {
    const FieldDescriptor& descriptor = *field.descriptor;
    if (FindSlot(message, field) != nullptr) {
      return reader_.Fail(at, Invalid(descriptor.full_name(),
                                      " is given twice, but is not repeated"));
    }
    const OneofDescriptor* oneof = descriptor.containing_oneof();
    const Field* rival =
        oneof == nullptr ? nullptr : WhichOneof(layout, message, *oneof);
    if (rival == nullptr) return true;
    return reader_.Fail(
        at, Invalid(descriptor.full_name(), " cannot be given with ",
                    rival->descriptor->name(), ": both are in the oneof ",
                    oneof->name()));
  }

  bool ParseValue(Block& message, const Field& field) {
    if (field.is_map()) return ParseEntry(message, field);
    if (!field.is_message()) return ParseScalar(message, field);
    if (!AffordValue(message, field, tokens_.at())) return false;
    return ParseMessage(field.child(),
                        field.is_list()
                            ? AddMessage(message, field, arena())
                            : MutableMessage(message, field, arena()));
  }

  bool ParseMessage(const Layout& layout, Block& message) {
    return reader_.ReadMessage([&] { return ParseField(layout, message); });
  }

  bool ParseEntry(Block& message, const Field& map) {
    const char* const at = tokens_.at();
    if (!reader_.Afford(at, map.child().size())) return false;
    Block& entry = NewMessage(map.child(), arena());
    if (!ParseMessage(map.child(), entry)) return false;
    // A message that is left out is still stored, and will be written.
    if (ValueField(map).is_message() && !reader_.MayOpen(at, 2)) return false;
    if (!reader_.Afford(at, PutCost(message, map))) return false;
    PutEntry(message, map, entry, arena());
    return true;
  }

  ABSL_ATTRIBUTE_NOINLINE bool ParseScalar(Block& message, const Field& field) {
    const char* const at = tokens_.at();
    return VisitType(field.type, [&](auto traits) {
      using Traits = decltype(traits);
      typename Traits::Type value{};
      bool ok = false;
      if constexpr (Traits::kType == FieldType::kEnum) {
        ok = ReadEnum(*field.descriptor->enum_type(), &value);
      } else if constexpr (Traits::kIsString) {
        ok = ReadString(*field.descriptor, &value);
      } else if constexpr (Traits::kIsNumber) {
        ok = reader_.Read(&value);
      }
      if (!ok) return Blame(field);
      if (!AffordValue(message, field, at)) return false;
      field.is_list() ? AddValue(message, field, value, arena())
                      : SetValue(message, field, value, arena());
      return true;
    });
  }

  // For one more value of `field`, but for a string's bytes.
  bool AffordValue(const Block& message, const Field& field, const char* at) {
    return reader_.Afford(
        at, (field.indirect ? IndirectCost(message, field) : 0) +
                (field.is_list() ? ReserveCost(message, field, 1) : 0) +
                (field.is_message() ? field.child().size() : 0));
  }

  bool ReadEnum(const EnumDescriptor& type, int32_t* number) {
    const std::string_view text = tokens_.current().text;
    if (tokens_.TryConsume(TokenKind::kIdentifier)) {
      const EnumValueDescriptor* value = type.FindValue(text);
      if (value == nullptr) {
        return reader_.Fail(text.data(), Invalid(NoValueText(type, text)));
      }
      *number = value->number();
      return true;
    }
    if (!tokens_.Is('-') && !tokens_.Is(TokenKind::kInteger)) {
      return reader_.Expected("the name or number of an enum value");
    }
    if (!reader_.Read(number)) return false;
    if (!type.is_closed() || type.FindValue(*number) != nullptr) return true;
    return reader_.Fail(text.data(), Invalid(NoValueText(type, *number)));
  }

  bool ReadString(const FieldDescriptor& field, StoredString* value) {
    const char* const at = tokens_.at();
    std::string_view bytes;
    if (!reader_.Read(&bytes)) return false;
    if (field.validates_utf8() && !IsValidUtf8(bytes)) {
      return reader_.Fail(at, Invalid("invalid UTF-8"));
    }
    *value = StoredString::Of(bytes);
    return true;
  }

  // `[url] { payload }`, whose name is at `at`.
  ABSL_ATTRIBUTE_NOINLINE bool ParseAny(const Layout& layout, Block& any,
                                        std::string_view url, const char* at) {
    if (!CheckUnset(layout, any, AnyUrlField(layout), at) ||
        !CheckUnset(layout, any, AnyValueField(layout), at)) {
      return false;
    }
    const MessageDescriptor* type = lookup_.find_any_type(url);
    if (type == nullptr) {
      return reader_.Fail(at, Invalid("unknown type ", Quoted(url)));
    }
    tokens_.TryConsume(':');

    // The payload's fields are freed once they are packed.
    Arena scratch;
    MemoryBudget budget = reader_.memory().budget();
    ArenaBudget memory(scratch, budget);
    ArenaBudget& outer = reader_.UseMemory(memory);
    std::string_view bytes;
    const bool ok = ParsePayload(Layout::Of(*type), at, outer.arena(), &bytes);
    reader_.UseMemory(outer);
    if (!ok || !reader_.Afford(at, url.size())) return false;
    SetValue(any, AnyUrlField(layout), StoredString::Of(arena().Copy(url)),
             arena());
    SetValue(any, AnyValueField(layout), StoredString::Of(bytes), arena());
    return true;
  }

  // Parses a message, and leaves its `bytes` on `destination`.
  bool ParsePayload(const Layout& layout, const char* at, Arena& destination,
                    std::string_view* bytes) {
    if (!reader_.Afford(at, layout.size())) return false;
    Block& payload = NewMessage(layout, arena());
    // The serializer has a buffer of its own, of about the payload's size.
    if (!ParseMessage(layout, payload) || !reader_.Afford(at, arena().used())) {
      return false;
    }
    SerializeOptions serialize;
    serialize.allow_partial = options_.allow_partial;
    serialize.deterministic = true;
    serialize.limits = options_.limits;
    bool afforded = false;
    absl::Status status = SerializeBinary(
        layout, payload, serialize,
        [&](const Serialized& serialized) {
          afforded = reader_.Afford(at, serialized.size());
          if (afforded) *bytes = serialized.CopyTo(destination);
        },
        reader_.depth() + 1);
    return status.ok() ? afforded : reader_.Fail(at, std::move(status));
  }

  Arena& arena() const { return reader_.memory().arena(); }

  // Puts the field's name before the reader's error.
  bool Blame(const Field& field) {
    return reader_.Fail(reader_.fault(),
                        At(field.descriptor->full_name(), reader_.status()));
  }

  TextReader& reader_;
  Tokenizer& tokens_;
  const TextLookup& lookup_;
  const TextParseOptions& options_;
};

}  // namespace

TextResult MergeText(std::string_view text, const Layout& layout,
                     Block& message, Arena& arena, const TextLookup& lookup,
                     const TextParseOptions& options, int depth) {
  // This also keeps every string and list within what a message can hold.
  const Limits& limits = options.limits;
  if (text.size() > MaxMessageBytes(limits)) return {TooLarge(limits), 0};
  if (depth > limits.max_depth && depth > 0) {
    return {TooDeep(limits.max_depth), 0};
  }
  MemoryBudget budget(limits, text.size());
  ArenaBudget memory(arena, budget);
  TextReader reader(text, depth, limits.max_depth, memory);
  Parser parser(reader, lookup, options);
  if (!reader.ReadFields([&] { return parser.ParseField(layout, message); })) {
    return {reader.status(), static_cast<size_t>(reader.fault() - text.data())};
  }
  if (options.allow_partial) return {};
  return {CheckRequired(layout, message), text.size()};
}

}  // namespace dynpb::internal
