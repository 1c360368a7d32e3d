#include "src/compiler/parse/option.h"

#include <cstdint>
#include <limits>

#include "absl/strings/escaping.h"
#include "src/base/status.h"
#include "src/descriptor/scalar_text.h"

namespace dynpb::internal {
namespace {

using Kind = OptionValue::Kind;

bool ParseName(TokenReader& in, absl::Span<const OptionNamePart>* name) {
  std::vector<OptionNamePart> parts;
  do {
    OptionNamePart* part = in.Append(&parts);
    if (part == nullptr) return false;
    part->is_extension = in.TryConsume('(');
    if (part->is_extension
            ? !in.Reference("the name of an extension", &part->name) ||
                  !in.Expect(')')
            : !in.Identifier("the name of an option", &part->name)) {
      return false;
    }
  } while (in.TryConsume('.'));
  *name = in.Intern(parts);
  return !name->empty();
}

// A decimal integer that is too large for 64 bits is a float.
bool ParseNumber(TokenReader& in, bool negative, OptionValue* value) {
  const std::string_view text = in.current().text;
  const uint64_t most = negative ? uint64_t{1} << 63 : UINT64_MAX;
  const auto integer =
      in.Is(TokenKind::kInteger) ? IntegerValue(text) : std::nullopt;
  if (integer.has_value() && *integer <= most) {
    value->kind = Kind::kInteger;
    value->negative = negative;
    value->magnitude = *integer;
  } else if (integer.has_value() || in.Is(TokenKind::kFloat) ||
             IsDecimal(text)) {
    value->kind = Kind::kFloat;
    value->real = integer ? static_cast<double>(*integer) : FloatValue(text);
    if (negative) value->real = -value->real;
  } else {
    return in.Fail(in.at(), "this number takes more than 64 bits");
  }
  in.Next();
  return true;
}

bool ParseLiteral(TokenReader& in, OptionValue* value) {
  value->kind = Kind::kLiteral;
  value->at = in.at();
  if (!in.SkipToClosingBrace()) return false;
  value->text = {value->at + 1, static_cast<size_t>(in.at() - value->at - 1)};
  in.Next();
  return true;
}

bool ParseValue(TokenReader& in, OptionValue* value) {
  value->at = in.at();
  const bool negative = in.TryConsume('-');
  if (in.Is(TokenKind::kInteger) || in.Is(TokenKind::kFloat)) {
    return ParseNumber(in, negative, value);
  }
  if (in.Is('{')) return ParseLiteral(in, value);
  if (negative) {
    value->kind = Kind::kFloat;
    value->real = in.Is("inf") ? -std::numeric_limits<double>::infinity()
                               : std::numeric_limits<double>::quiet_NaN();
    return in.TryConsume("inf") || in.TryConsume("nan") ||
           in.Expected("a number");
  }
  if (in.Is(TokenKind::kString)) {
    value->kind = Kind::kString;
    return in.String("a value", &value->text);
  }
  return in.Identifier("a value", &value->text);
}

// The linker checks the range, and knows of no octal or hexadecimal floats.
bool ParseNumericDefault(TokenReader& in, bool is_integer,
                         std::string_view* text) {
  const std::string_view sign = in.TryConsume('-') ? "-" : "";
  const std::string_view digits = in.current().text;
  if (in.Is(TokenKind::kInteger) && !IsDecimal(digits)) {
    const std::optional<uint64_t> value = IntegerValue(digits);
    if (!value) return in.Fail(in.at(), "this number takes more than 64 bits");
    *text = in.Intern(Cat(sign, *value));
  } else if (in.Is(TokenKind::kInteger) ||
             (!is_integer &&
              (in.Is(TokenKind::kFloat) || in.Is("inf") || in.Is("nan")))) {
    *text = in.Intern(Cat(sign, digits));
  } else {
    return in.Expected(is_integer ? "an integer" : "a number");
  }
  in.Next();
  return true;
}

}  // namespace

bool OptionList::ParseAssignment() {
  OptionStatement statement;
  statement.at = in_.at();
  if (!ParseName(in_, &statement.name) || !in_.Expect('=') ||
      !ParseValue(in_, &statement.value)) {
    return false;
  }
  OptionStatement* added = in_.Append(&statements_);
  if (added != nullptr) *added = statement;
  return added != nullptr;
}

bool OptionList::ParseStatement() {
  return in_.Expect("option") && ParseAssignment() && in_.Expect(';');
}

bool OptionList::ParseBrackets() {
  if (!in_.TryConsume('[')) return true;
  do {
    if (!ParseAssignment()) return false;
  } while (in_.TryConsume(','));
  return in_.Expect(']');
}

const OptionStatement* OptionList::Find(std::string_view name) const {
  for (const OptionStatement& statement : statements_) {
    if (StartsWith(statement, name)) return &statement;
  }
  return nullptr;
}

bool ParseDefault(TokenReader& in, FieldModel* field) {
  field->default_at = in.at();
  std::string_view& text = field->default_value.emplace();
  const FieldType type = field->type.value_or(FieldType::kEnum);
  const bool is_integer = RangeOf(type).has_value();
  if (is_integer || type == FieldType::kFloat || type == FieldType::kDouble) {
    return ParseNumericDefault(in, is_integer, &text);
  }
  if (type == FieldType::kBool) return in.Identifier("true or false", &text);
  if (type != FieldType::kString && type != FieldType::kBytes) {
    return in.Identifier("the name of an enum value", &text);
  }
  if (!in.String("a string", &text)) return false;
  if (type == FieldType::kBytes) text = in.Intern(absl::CEscape(ToAbsl(text)));
  return true;
}

}  // namespace dynpb::internal
