// The part of `TypeParser` that reads fields, with groups and maps.

#include <cstdint>
#include <vector>

#include "absl/strings/ascii.h"
#include "src/base/status.h"
#include "src/compiler/parse/types.h"
#include "src/descriptor/names.h"

namespace dynpb::internal {
namespace {

// Edition UNSTABLE tries out new names for the integer types, under which the
// plain ones have a fixed width.
struct Renaming {
  std::string_view keyword;
  FieldType type;
};
constexpr Renaming kUnstableNames[] = {
    {"int32", FieldType::kSfixed32},   {"int64", FieldType::kSfixed64},
    {"uint32", FieldType::kFixed32},   {"uint64", FieldType::kFixed64},
    {"varint32", FieldType::kInt32},   {"varint64", FieldType::kInt64},
    {"uvarint32", FieldType::kUint32}, {"uvarint64", FieldType::kUint64},
    {"zigzag32", FieldType::kSint32},  {"zigzag64", FieldType::kSint64}};

// `MessageOptions { map_entry: true }`
constexpr std::string_view kMapEntryOptions = "\x38\x01";

bool AtMap(Tokenizer ahead) { return ahead.TryConsume("map") && ahead.Is('<'); }

bool AtLabel(const Tokenizer& in) {
  return in.Is("optional") || in.Is("repeated") || in.Is("required");
}

}  // namespace

bool TypeParser::ParseField(FieldModel* field,
                            std::vector<MessageModel>* types) {
  if (AtMap(in_)) return ParseMap(field, types);
  if (!ParseLabel(field)) return false;
  if (AtMap(in_)) return in_.Fail(in_.at(), "a map field takes no label");
  if (in_.Is("group")) return ParseGroup(field, types);
  return ParseType(field) && ParseNameToOptions(field) && in_.Expect(';');
}

bool TypeParser::ParseLabel(FieldModel* field) {
  const bool in_oneof = field->oneof_index.has_value();
  if (!AtLabel(in_)) {
    return in_oneof || edition_ != Edition::kProto2 ||
           in_.Expected(
               "\"optional\", \"repeated\" or \"required\", as this file is "
               "proto2");
  }
  if (in_oneof) return in_.Fail(in_.at(), "a field of a oneof takes no label");
  if (in_.Is("repeated")) {
    field->label = Label::kRepeated;
  } else if (edition_ >= Edition::k2023) {
    return in_.Fail(in_.at(), Cat("editions replace ", Describe(in_.current()),
                                  " with features.field_presence"));
  } else if (in_.Is("required")) {
    field->label = Label::kRequired;
  } else {
    field->proto3_optional = edition_ == Edition::kProto3;
  }
  in_.Next();
  return true;
}

bool TypeParser::ParseType(FieldModel* field) {
  field->type_at = in_.at();
  field->type = FindScalarType(in_.current().text);
  if (edition_ == Edition::kUnstable) {
    std::string_view new_name;
    for (const auto& [keyword, type] : kUnstableNames) {
      if (type == field->type) new_name = keyword;
      if (!in_.TryConsume(keyword)) continue;
      field->type = type;
      return true;
    }
    if (!new_name.empty()) {
      return in_.Fail(in_.at(),
                      Cat("edition UNSTABLE calls this type ", new_name));
    }
  }
  if (!field->type.has_value())
    return in_.Reference("a type", &field->type_name);
  in_.Next();
  return true;
}

bool TypeParser::ParseNameToOptions(FieldModel* field) {
  if (!ParseName("a field name", field) || !in_.Expect('=')) return false;
  field->number_at = in_.at();
  if (!in_.Integer("a field number", 0, INT32_MAX, &field->number))
    return false;
  if (!in_.TryConsume('[')) return true;
  OptionList options(&in_);
  do {
    if (!ParseFieldOption(field, &options)) return false;
  } while (in_.TryConsume(','));
  field->options = options.ToModel();
  return in_.Expect(']');
}

// Two of what look like options are parts of the field itself.
bool TypeParser::ParseFieldOption(FieldModel* field, OptionList* options) {
  const bool is_default = in_.Is("default");
  if (!is_default && !in_.Is("json_name")) return options->ParseAssignment();
  if ((is_default ? field->default_value : field->json_name).has_value()) {
    return in_.Fail(in_.at(), Cat(Describe(in_.current()), " is already set"));
  }
  in_.Next();
  return in_.Expect('=') &&
         (is_default ? ParseDefault(in_, field)
                     : in_.String("a string", &field->json_name.emplace()));
}

// The linker refuses a group in proto3 and in editions.
bool TypeParser::ParseGroup(FieldModel* field,
                            std::vector<MessageModel>* types) {
  field->type_at = in_.at();
  field->type = FieldType::kGroup;
  in_.Next();
  if (!ParseNameToOptions(field)) return false;
  if (!absl::ascii_isupper(static_cast<uint8_t>(field->name[0]))) {
    return in_.Fail(field->at, "the name of a group starts with a capital");
  }
  MessageModel* type = in_.Append(types);
  if (type == nullptr) return false;
  type->name = field->type_name = field->name;
  type->at = field->at;
  field->name = in_.Intern(absl::AsciiStrToLower(ToAbsl(type->name)));
  return ParseMessageBody(type);
}

bool TypeParser::ParseMap(FieldModel* field, std::vector<MessageModel>* types) {
  field->type_at = in_.at();
  if (field->oneof_index.has_value() || !field->extendee.empty()) {
    return in_.Fail(in_.at(), "a map cannot be in a oneof, or be an extension");
  }
  MessageModel* const added = in_.Append(types);
  if (added == nullptr ||
      !in_.diagnostics().Borrow({in_.at()}, 2 * sizeof(FieldModel)))
    return false;
  MessageModel& entry = *added;
  entry.fields.resize(2);
  if (!in_.Expect("map") || !in_.Expect('<') || !ParseType(&entry.fields[0]) ||
      !in_.Expect(',') || !ParseType(&entry.fields[1]) || !in_.Expect('>') ||
      !ParseNameToOptions(field) || !HasRoomToNest(field->at)) {
    return false;
  }
  field->label = Label::kRepeated;
  entry.name = field->type_name = in_.Intern(MapEntryName(field->name));
  entry.options.bytes = kMapEntryOptions;
  entry.at = field->at;

  // The entry is no child of the field, so its features are handed down here.
  std::vector<OptionStatement> features;
  for (const OptionStatement& statement : field->options.statements) {
    if (StartsWith(statement, "features")) features.push_back(statement);
  }
  int32_t number = 0;
  for (FieldModel& part : entry.fields) {
    part.number = ++number;
    part.name = number == 1 ? "key" : "value";
    part.at = part.number_at = field->at;
    part.options.statements = in_.Intern(features);
  }
  return in_.Expect(';');
}

}  // namespace dynpb::internal
