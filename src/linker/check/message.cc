// The rules for a message: its numbers, JSON names, oneofs and map entries.

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/names.h"
#include "src/descriptor/scalar_text.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

constexpr size_t kMaxFields = 65535;  // As in protoc.

Site SiteOf(const LinkedMessage& type, const FieldModel& field) {
  return {field.at, type.descriptor->full_name(), field.name};
}

void CheckNumbersDiffer(const FileLink& link, const LinkedMessage& type) {
  const std::vector<FieldModel>& fields = type.model->fields;
  const auto not_rising = [](const FieldModel& a, const FieldModel& b) {
    return a.number >= b.number;
  };
  if (std::adjacent_find(fields.begin(), fields.end(), not_rising) ==
      fields.end()) {
    return;
  }
  NumberMap<std::string_view> users(fields.size());
  for (const FieldModel& field : fields) {
    const auto [user, added] = users.try_emplace(field.number, field.name);
    if (added) continue;
    link.Error(SiteOf(type, field).At(field.number_at),
               Cat("number ", field.number, " is already used by ",
                   Quoted(user->second)));
  }
}

// The JSON names that the fields of one message have claimed.
class JsonNames {
 public:
  JsonNames(const FileLink& link, const LinkedMessage& type)
      : link_(link), type_(type), claims_(type.model->fields.size()) {}

  // `name` must outlive this.
  void Claim(const FieldModel& field, std::string_view name, bool is_custom) {
    const auto [first, added] =
        claims_.try_emplace(name, Claimant{field.name, is_custom});
    // proto2 tolerates a clash unless the schema spelt out both names.
    if (added || (type_.features.Is(kBestEffortJson) &&
                  !(is_custom && first->second.is_custom))) {
      return;
    }
    link_.Error(SiteOf(type_, field),
                Cat("the JSON name ", Quoted(name), " is already that of ",
                    Quoted(first->second.field_name)));
  }

 private:
  struct Claimant {
    std::string_view field_name;
    bool is_custom;
  };

  const FileLink& link_;
  const LinkedMessage& type_;
  NameMap<Claimant> claims_;
};

// Names must differ as they are, and also as they would be without `json_name`.
void CheckJsonNames(const FileLink& link, const LinkedMessage& type) {
  if (type.options.Flag(message_option::kLegacyJsonFieldConflicts)) return;
  const std::vector<FieldModel>& fields = type.model->fields;
  JsonNames actual(link, type);
  bool any_custom = false;
  for (size_t i = 0; i < fields.size(); ++i) {
    const std::string_view name = type.descriptor->fields()[i].json_name();
    const bool is_custom = HasCustomJsonName(fields[i]);
    any_custom |= is_custom;
    if (is_custom && !name.empty() && name.front() == '[' &&
        name.back() == ']') {
      link.Error(SiteOf(type, fields[i]),
                 "a JSON name in brackets would read as an extension");
    }
    actual.Claim(fields[i], name, is_custom);
  }
  if (!any_custom) return;
  Storage names;
  JsonNames derived(link, type);
  for (const FieldModel& field : fields) {
    derived.Claim(field, names.Copy(DefaultJsonName(field.name)).view(),
                  /*is_custom=*/false);
  }
}

bool IsEntryField(const FieldModel& field, std::string_view name, int number) {
  return field.name == name && field.number == number &&
         field.label == Label::kOptional && field.type != FieldType::kGroup &&
         !field.default_value.has_value();
}

void CheckMapEntry(const FileLink& link, const LinkedMessage& type) {
  const MessageModel& model = *type.model;
  if (model.fields.size() != 2 || !IsEntryField(model.fields[0], "key", 1) ||
      !IsEntryField(model.fields[1], "value", 2) || !model.oneofs.empty() ||
      !model.messages.empty() || !model.enums.empty() ||
      !model.extensions.empty() || !model.extension_ranges.empty()) {
    link.Error(type.site,
               "a map entry holds nothing but the plain fields key = 1 and "
               "value = 2");
    return;
  }
  const FieldType key = type.descriptor->fields()[0].type();
  if (!RangeOf(key) && key != FieldType::kBool && key != FieldType::kString) {
    link.Error(type.site.At(model.fields[0].type_at),
               Cat("a map's key is an integer, a bool or a string, not ",
                   FieldTypeName(key)));
  }
  const EnumDescriptor* value = type.descriptor->fields()[1].enum_type();
  if (value != nullptr && value->values().front().number() != 0) {
    link.Error(type.site.At(model.fields[1].type_at),
               "an enum in a map must have 0 as its first value");
  }
}

void CheckMessage(const FileLink& link, const LinkedMessage& type) {
  const MessageModel& model = *type.model;
  if (model.fields.size() > kMaxFields) {
    link.Error(type.site, Cat("a message has at most ", kMaxFields, " fields"));
  }
  CheckNumbersDiffer(link, type);
  CheckJsonNames(link, type);
  if (type.descriptor->is_map_entry()) CheckMapEntry(link, type);
  if (type.data().is_message_set && !model.fields.empty()) {
    link.Error(SiteOf(type, model.fields.front()),
               "a MessageSet has extensions only, and no fields");
  }
  if (link.edition() != Edition::kProto3) return;
  if (!model.extension_ranges.empty()) {
    link.Error(type.site.At(model.extension_ranges.front().at),
               "proto3 has no extension ranges");
  }
  if (type.data().is_message_set)
    link.Error(type.site, "proto3 has no MessageSet");
}

void CheckOneof(const FileLink& link, const LinkedOneof& oneof) {
  const absl::Span<const FieldDescriptor> fields = oneof.descriptor->fields();
  if (fields.empty()) {
    link.Error(oneof.site, "a oneof needs a field");
  } else if (DataOf(fields.front()).proto3_optional &&
             oneof.descriptor < oneof.scope.message->oneofs().end()) {
    link.Error(oneof.site,
               "the oneof of a proto3 optional field must follow all others");
  }
}

}  // namespace

void CheckMessages(const FileLink& link) {
  for (const LinkedMessage& type : link.messages) CheckMessage(link, type);
  for (const LinkedOneof& oneof : link.oneofs) CheckOneof(link, oneof);
}

}  // namespace dynpb::internal
