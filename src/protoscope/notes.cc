#include "src/protoscope/notes.h"

#include <cstdint>

#include "src/base/absl_view.h"
#include "src/message/type_traits.h"
#include "src/protoscope/lexer.h"
#include "src/protoscope/literal.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

std::string TypeName(const FieldDescriptor& field) {
  const MessageDescriptor* message = field.message_type();
  if (field.is_map()) {
    return Cat("map<", TypeName(message->fields()[0]), ", ",
               TypeName(message->fields()[1]), ">");
  }
  return Cat(field.is_repeated() ? "repeated " : "",
             message != nullptr             ? message->full_name()
             : field.enum_type() != nullptr ? field.enum_type()->full_name()
                                            : FieldTypeName(field.type()));
}

std::string EnumName(const EnumDescriptor& type, uint64_t value) {
  const auto number = static_cast<int32_t>(value);
  const EnumValueDescriptor* declared = type.FindValue(number);
  return declared != nullptr ? std::string(declared->name())
                             : Cat(number, " (undeclared)");
}

// What a parser makes of a varint, where the literal does not show it.
std::string ValueNote(const FieldDescriptor& field, uint64_t value) {
  const auto low = static_cast<uint32_t>(value);
  switch (field.type()) {
    case FieldType::kEnum:
      return Cat(" = ", EnumName(*field.enum_type(), value));
    case FieldType::kBool:
      return value > 1 ? " = true" : "";
    case FieldType::kInt32:
      return static_cast<int64_t>(value) == static_cast<int32_t>(low)
                 ? ""
                 : Cat(" = ", static_cast<int32_t>(low));
    case FieldType::kUint32:
      return value == low ? "" : Cat(" = ", low);
    case FieldType::kSint32:
      return value == low ? "" : Cat(" = ", ZigZagDecode(low));
    default:
      return "";
  }
}

}  // namespace

void AddNote(std::string_view more, std::string* note) {
  Append(note, note->empty() || more.empty() ? "" : "; ", more);
}

std::string SchemaNote(const SchemaMatch& match, const Record& record,
                       bool with_type) {
  if (match.field == nullptr) return "unknown field";
  const FieldDescriptor& field = *match.field;
  const std::string name = field.is_extension()
                               ? Cat("[", field.full_name(), "]")
                               : std::string(field.name());
  if (match.verdict == SchemaMatch::Verdict::kWrongWireType) {
    return Cat("unknown field: ", TypeName(field), " ", name, " takes ",
               kWireTypeWords[static_cast<int>(WireTypeOf(field.type()))]);
  }
  if (match.verdict == SchemaMatch::Verdict::kUndeclaredEnumValue) {
    return Cat("unknown field: the closed enum of ", name, " lacks this value");
  }
  return Cat(
      with_type ? Cat(TypeName(field), " ") : "", name,
      record.type == WireType::kVarint ? ValueNote(field, record.value) : "");
}

std::string AlternativesNote(FieldType guess, std::string_view bytes) {
  const auto as = [&](FieldType type) {
    return Cat("or ", NumberLiteral(type, bytes), " as ", FieldTypeName(type));
  };
  switch (guess) {
    case FieldType::kFloat:
      return as(FieldType::kSfixed32);
    case FieldType::kSfixed32:
      return as(FieldType::kFloat);
    case FieldType::kDouble:
      return as(FieldType::kSfixed64);
    case FieldType::kSfixed64:
      return as(FieldType::kDouble);
    default:
      return as(bytes.size() == kMaxVarintBytes ? FieldType::kUint64
                                                : FieldType::kSint64);
  }
}

std::string PackedEnumNote(const EnumDescriptor& type, std::string_view row) {
  std::string note;
  const char* end = row.data() + row.size();
  uint64_t value = 0;
  for (const char* p = row.data();
       (p = ReadVarint(p, end, &value)) != nullptr;) {
    Append(&note, note.empty() ? "" : ", ", EnumName(type, value));
  }
  return note;
}

}  // namespace dynpb::internal
