#include "src/compiler/option_value.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>

#include "src/base/status.h"
#include "src/codec/serializer.h"
#include "src/descriptor/scalar_text.h"
#include "src/message/any_type.h"
#include "src/message/layout.h"
#include "src/message/root.h"
#include "src/message/type_traits.h"
#include "src/text/names.h"
#include "src/text/tokenizer.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

using Kind = OptionValue::Kind;

std::optional<double> AsReal(const OptionValue& value) {
  if (value.kind == Kind::kFloat) return value.real;
  if (value.kind == Kind::kInteger) {
    const auto real = static_cast<double>(value.magnitude);
    return value.negative ? 0 - real : real;
  }
  if (value.kind != Kind::kIdentifier) return std::nullopt;
  if (value.text == "inf") return std::numeric_limits<double>::infinity();
  if (value.text == "nan") return std::numeric_limits<double>::quiet_NaN();
  return std::nullopt;
}

// What a varint or a fixed-width record holds for `value`.
absl::StatusOr<uint64_t> WireBits(const FieldDescriptor& field,
                                  const OptionValue& value) {
  const FieldType type = field.type();
  if (const auto range = RangeOf(type)) {
    if (value.kind != Kind::kInteger ||
        !range->Holds(value.negative, value.magnitude)) {
      return Invalid("needs ", range->ToString());
    }
    const uint64_t bits =
        value.negative ? 0 - value.magnitude : value.magnitude;
    return type == FieldType::kSint32 || type == FieldType::kSint64
               ? ZigZagEncode(static_cast<int64_t>(bits))
               : bits;
  }
  const std::string_view word =
      value.kind == Kind::kIdentifier ? value.text : "";
  if (type == FieldType::kBool) {
    if (word != "true" && word != "false")
      return Invalid("needs true or false");
    return word == "true" ? 1 : 0;
  }
  if (type == FieldType::kEnum) {
    if (word.empty()) return Invalid("needs the name of an enum value");
    DYNPB_ASSIGN_OR_RETURN(const EnumValueDescriptor* named,
                           ValueNamed(*field.enum_type(), word));
    return static_cast<uint64_t>(int64_t{named->number()});
  }
  const std::optional<double> real = AsReal(value);
  if (!real.has_value()) return Invalid("needs a number");
  return RealBits(type, *real);
}

// The text format knows nothing of the comments of `.proto` source. They become
// spaces, so that offsets stay as they are.
std::string WithoutComments(std::string_view text) {
  std::string blanked(text);
  std::replace_if(
      blanked.begin(), blanked.end(), [](char c) { return c != '\n'; }, ' ');
  Tokenizer tokens(text, Dialect::kProto);
  for (; !tokens.done(); tokens.Next()) {
    const std::string_view token = tokens.current().text;
    std::copy(token.begin(), token.end(),
              blanked.begin() + (token.data() - text.data()));
  }
  // Only a literal from a descriptor set can fail here.
  return tokens.Is(TokenKind::kError) ? std::string(text) : blanked;
}

// An extension of a MessageSet also goes by the name of its type.
const FieldDescriptor* FindExtension(const SymbolTable& symbols,
                                     const MessageDescriptor& extendee,
                                     std::string_view name) {
  const Symbol symbol =
      symbols
          .Find(name, {&extendee.file(), extendee.containing_type()},
                Wanted::kExtension)
          .value_or(Symbol());
  if (const auto* type = As<MessageDescriptor>(symbol)) {
    return FindExtensionByTextName(extendee, type->full_name());
  }
  const auto* field = As<FieldDescriptor>(symbol);
  return field != nullptr && &field->containing_type() == &extendee ? field
                                                                    : nullptr;
}

const MessageDescriptor* FindAnyType(const SymbolTable& symbols,
                                     std::string_view url) {
  const std::string_view name = AnyTypeName(url);
  const std::string_view prefix = url.substr(0, url.size() - name.size());
  if (prefix != "type.googleapis.com/" && prefix != "type.googleprod.com/") {
    return nullptr;
  }
  return As<MessageDescriptor>(
      symbols.Find(Cat(".", name), {}, Wanted::kMessage).value_or(Symbol()));
}

// Steps over one field's value in the text format, and any separator after it.
void SkipValue(Tokenizer& tokens) {
  tokens.TryConsume(':');
  tokens.TryConsume('-');
  int depth = 0;
  do {
    if (tokens.Is('{') || tokens.Is('<') || tokens.Is('[')) ++depth;
    if (tokens.Is('}') || tokens.Is('>') || tokens.Is(']')) --depth;
    tokens.Next();
  } while ((depth > 0 || tokens.Is(TokenKind::kString)) && !tokens.done());
  if (!tokens.TryConsume(',')) tokens.TryConsume(';');
}

}  // namespace

absl::Status WriteScalar(const FieldDescriptor& field, const OptionValue& value,
                         RecordWriter* out) {
  const WireType wire_type = WireTypeOf(field.type());
  if (wire_type == WireType::kLengthDelimited) {
    if (value.kind != Kind::kString) return Invalid("needs a string in quotes");
    if (field.validates_utf8() && !IsValidUtf8(value.text)) {
      return Invalid("needs a string that is valid UTF-8");
    }
    out->Bytes(field.number(), value.text);
    return out->status();
  }
  DYNPB_ASSIGN_OR_RETURN(const uint64_t bits, WireBits(field, value));
  if (wire_type == WireType::kVarint) {
    out->Varint(field.number(), bits);
  } else if (wire_type == WireType::kFixed64) {
    out->Fixed64(field.number(), bits);
  } else {
    out->Fixed32(field.number(), static_cast<uint32_t>(bits));
  }
  return out->status();
}

TextResult SerializeLiteral(std::string_view text,
                            const MessageDescriptor& type, int depth,
                            const SymbolTable* symbols, const Limits& limits,
                            std::string* out) {
  const auto find_extension = [symbols](const MessageDescriptor& extendee,
                                        std::string_view name) {
    return symbols == nullptr ? nullptr
                              : FindExtension(*symbols, extendee, name);
  };
  const auto find_any_type = [symbols](std::string_view url) {
    return symbols == nullptr ? nullptr : FindAnyType(*symbols, url);
  };
  TextParseOptions parse;
  parse.limits = limits;
  const Layout& layout = Layout::Of(type);
  const std::unique_ptr<Root, void (*)(Root*)> root(Root::New(layout),
                                                    Root::Delete);
  TextResult result =
      MergeText(WithoutComments(text), layout, root->message(), root->arena(),
                {find_extension, find_any_type}, parse, depth);
  if (!result.status.ok()) return result;

  SerializeOptions serialize;
  serialize.deterministic = true;
  serialize.limits = limits;
  return {SerializeBinary(
      layout, root->message(), serialize,
      [out](const Serialized& bytes) { bytes.AssignTo(out); }, depth)};
}

std::string WithoutExtensions(std::string_view text) {
  std::string blanked(text);
  for (Tokenizer tokens(text, Dialect::kProto); !tokens.done();) {
    if (!tokens.Is('[')) {
      tokens.Next();
      SkipValue(tokens);
      continue;
    }
    const auto begin = blanked.begin() + (tokens.at() - text.data());
    while (!tokens.done() && !tokens.TryConsume(']')) tokens.Next();
    SkipValue(tokens);
    std::fill(begin, blanked.begin() + (tokens.at() - text.data()), ' ');
  }
  return blanked;
}

}  // namespace dynpb::internal
