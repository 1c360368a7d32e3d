#include "src/compiler/parse/types.h"

#include <algorithm>
#include <cstdint>
#include <string>

#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/compiler/parse/ranges.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/names.h"

namespace dynpb::internal {
namespace {

void ResolveMax(const OptionList& options, MessageModel* type) {
  const OptionStatement* wire_format = options.Find("message_set_wire_format");
  const bool is_message_set =
      wire_format != nullptr && wire_format->value.text == "true";
  for (auto* ranges : {&type->extension_ranges, &type->reserved_ranges}) {
    for (RangeModel& range : *ranges) {
      if (range.last != kUpToMax) continue;
      range.last = is_message_set ? INT32_MAX - 1 : kMaxFieldNumber;
    }
  }
}

// Gives each proto3 `optional` field a oneof, named as protoc names it.
void AddSyntheticOneofs(TokenReader& in, MessageModel* type) {
  if (std::none_of(
          type->fields.begin(), type->fields.end(),
          [](const FieldModel& field) { return field.proto3_optional; })) {
    return;
  }
  NameSet taken;
  for (const FieldModel& field : type->fields) {
    // The linker reports a repeated name, which would make the search
    // quadratic.
    if (!taken.insert(field.name).second) return;
  }
  for (const OneofModel& oneof : type->oneofs) taken.insert(oneof.name);
  for (FieldModel& field : type->fields) {
    if (!field.proto3_optional) continue;
    std::string name =
        Cat(field.name.substr(0, 1) == "_" ? "" : "_", field.name);
    while (taken.contains(name)) name.insert(0, 1, 'X');
    field.oneof_index = static_cast<int32_t>(type->oneofs.size());
    if (in.Append(&type->oneofs) == nullptr) return;
    OneofModel& oneof = type->oneofs.back();
    oneof.name = in.Intern(name);
    oneof.at = field.at;
    taken.insert(oneof.name);
  }
}

}  // namespace

bool ParseMessageName(TokenReader& in, std::string_view* name) {
  if (FindScalarType(in.current().text) || in.Is("group")) {
    return in.Expected("a message type");
  }
  return in.Reference("a message type", name);
}

bool TypeParser::AtVisibility() const {
  return edition_ >= Edition::k2024 && (in_.Is("export") || in_.Is("local"));
}

bool TypeParser::AtMember() const {
  return in_.Is("message") || in_.Is("enum") || in_.Is("extend") ||
         AtVisibility();
}

bool TypeParser::ParseName(std::string_view what, Declaration* declaration) {
  declaration->at = in_.at();
  return in_.Identifier(what, &declaration->name);
}

bool TypeParser::ParseMember(Members members) {
  if (in_.TryConsume("extend")) return ParseExtend(members);
  Visibility visibility = Visibility::kUnset;
  if (AtVisibility()) {
    visibility = in_.Is("export") ? Visibility::kExport : Visibility::kLocal;
    in_.Next();
  }
  if (in_.TryConsume("message")) {
    if (in_.Append(&members.messages) == nullptr) return false;
    MessageModel& type = members.messages.back();
    type.visibility = visibility;
    return ParseName("a message name", &type) && ParseMessageBody(&type);
  }
  if (in_.TryConsume("enum")) {
    if (in_.Append(&members.enums) == nullptr) return false;
    EnumModel& type = members.enums.back();
    type.visibility = visibility;
    return ParseName("an enum name", &type) && ParseEnumBody(&type);
  }
  return in_.Expected("\"message\" or \"enum\"");
}

bool TypeParser::HasRoomToNest(const char* at) {
  if (depth_ < kMaxDeclarationDepth) return true;
  in_.diagnostics().Report({at}, DeclaredTooDeep());
  return false;
}

bool TypeParser::ParseMessageBody(MessageModel* type) {
  if (!HasRoomToNest(type->at)) return false;
  OptionList options(&in_);
  ++depth_;
  const bool closed =
      in_.Block([&] { return ParseMessageStatement(type, &options); });
  --depth_;
  if (const OptionStatement* map_entry = options.Find("map_entry")) {
    in_.Fail(map_entry->at,
             "map_entry is not for setting; declare a map field");
  }
  type->options = options.ToModel();
  ResolveMax(options, type);
  AddSyntheticOneofs(in_, type);
  return closed;
}

bool TypeParser::ParseMessageStatement(MessageModel* type,
                                       OptionList* options) {
  if (in_.TryConsume(';')) return true;
  if (AtMember()) return ParseMember(Members(type));
  if (in_.Is("option")) return options->ParseStatement();
  if (in_.TryConsume("oneof")) return ParseOneof(type);
  if (in_.TryConsume("extensions")) {
    return ParseExtensionRanges(in_, &type->extension_ranges);
  }
  if (in_.TryConsume("reserved")) {
    return ParseReserved(in_, edition_, Target::kMessage, type);
  }
  FieldModel* field = in_.Append(&type->fields);
  return field != nullptr && ParseField(field, &type->messages);
}

bool TypeParser::ParseOneof(MessageModel* type) {
  const auto index = static_cast<int32_t>(type->oneofs.size());
  if (in_.Append(&type->oneofs) == nullptr) return false;
  OneofModel& oneof = type->oneofs.back();
  OptionList options(&in_);
  const bool closed = ParseName("a oneof name", &oneof) && in_.Block([&] {
    if (in_.Is("option")) return options.ParseStatement();
    FieldModel* field = in_.Append(&type->fields);
    if (field == nullptr) return false;
    field->oneof_index = index;
    return ParseField(field, &type->messages);
  });
  oneof.options = options.ToModel();
  return closed;
}

bool TypeParser::ParseExtend(Members members) {
  FieldModel common;
  common.extendee_at = in_.at();
  const size_t count_before = members.extensions.size();
  if (!ParseMessageName(in_, &common.extendee) || !in_.Block([&] {
        FieldModel* field = in_.Append(&members.extensions);
        if (field == nullptr) return false;
        *field = common;
        // The name is looked up once for each field.
        return ParseField(field, &members.messages) &&
               in_.diagnostics().Charge({common.extendee_at},
                                        common.extendee.size());
      })) {
    return false;
  }
  if (members.extensions.size() == count_before) {
    in_.Fail(common.extendee_at, "an extend block needs a field");
  }
  return true;
}

bool TypeParser::ParseEnumBody(EnumModel* type) {
  OptionList options(&in_);
  const bool closed = in_.Block([&] {
    if (in_.TryConsume(';')) return true;
    if (in_.Is("option")) return options.ParseStatement();
    if (in_.TryConsume("reserved")) {
      return ParseReserved(in_, edition_, Target::kEnum, type);
    }
    EnumValueModel* value = in_.Append(&type->values);
    return value != nullptr && ParseEnumValue(value);
  });
  type->options = options.ToModel();
  return closed;
}

bool TypeParser::ParseEnumValue(EnumValueModel* value) {
  OptionList options(&in_);
  const bool parsed =
      ParseName("the name of a value", value) && in_.Expect('=') &&
      in_.Integer("an enum number", INT32_MIN, INT32_MAX, &value->number) &&
      options.ParseBrackets() && in_.Expect(';');
  value->options = options.ToModel();
  return parsed;
}

}  // namespace dynpb::internal
