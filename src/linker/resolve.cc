// Finds the types that a file refers to, and settles once and for all how each
// field behaves, so that no codec knows of syntaxes, editions or features.

#include "src/base/status.h"
#include "src/descriptor/scalar_text.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

// A message or an enum. Both are null after an error.
struct NamedType {
  const MessageDescriptor* message = nullptr;
  const EnumDescriptor* enumeration = nullptr;
};

NamedType FindType(const FileLink& link, std::string_view name,
                   const Scope& scope, Wanted wanted, const Site& site) {
  // A hint for a misspelt name takes a pass over all types.
  if (link.diagnostics.full()) return {};
  const absl::StatusOr<Symbol> symbol = link.symbols.Find(name, scope, wanted);
  if (!symbol.ok()) {
    link.diagnostics.Report(site, symbol.status());
    return {};
  }
  NamedType type{As<MessageDescriptor>(*symbol), As<EnumDescriptor>(*symbol)};
  const TypeData* data = nullptr;
  if (type.message != nullptr) {
    data = &DataOf(*type.message);
  } else if (type.enumeration != nullptr && wanted == Wanted::kFieldType) {
    data = &DataOf(*type.enumeration);
  } else {
    link.Error(site, Cat(Quoted(name), " is not a ",
                         wanted == Wanted::kMessage ? "message" : "type"));
    return {};
  }
  if (!data->is_exported && data->file != scope.file) {
    link.Error(site, Cat(Quoted(data->name.full()), " is local to ",
                         QuotedPath(data->file->name()),
                         "; only a type that is exported can be used here"));
    return {};
  }
  // A descriptor set spells the name out for each reference.
  return link.diagnostics.Charge(site, data->name.size) ? type : NamedType();
}

const MessageDescriptor* FindMessage(const FileLink& link,
                                     std::string_view name, const Scope& scope,
                                     const Site& site) {
  return FindType(link, name, scope, Wanted::kMessage, site).message;
}

bool IsMessageOrGroup(FieldType type) {
  return type == FieldType::kMessage || type == FieldType::kGroup;
}

bool ResolveType(const FileLink& link, const LinkedField& field) {
  const FieldModel& model = *field.model;
  const Site site = field.site.At(model.type_at);
  FieldData& data = field.data();
  const bool is_scalar = model.type.has_value() &&
                         !IsMessageOrGroup(*model.type) &&
                         model.type != FieldType::kEnum;
  if (is_scalar != model.type_name.empty()) {
    link.Error(site, is_scalar ? "a scalar field cannot have a type name"
                               : "the field needs a type name");
    return false;
  }
  if (is_scalar) {
    data.type = *model.type;
    return true;
  }
  const NamedType type =
      FindType(link, model.type_name, field.scope, Wanted::kFieldType, site);
  if (type.message == nullptr && type.enumeration == nullptr) return false;
  data.message_type = type.message;
  data.enum_type = type.enumeration;
  const bool is_message = type.message != nullptr;
  data.type =
      model.type.value_or(is_message ? FieldType::kMessage : FieldType::kEnum);
  if (is_message != IsMessageOrGroup(data.type)) {
    link.Error(site, Cat(Quoted(model.type_name), " is not ",
                         is_message ? "an enum" : "a message"));
    return false;
  }
  return true;
}

void ApplyFeatures(const LinkedField& field) {
  FieldData& data = field.data();
  const Features& features = field.features;
  const bool in_entry = data.containing_type->is_map_entry();
  data.is_map =
      data.message_type != nullptr && data.message_type->is_map_entry();
  if (data.type == FieldType::kMessage && features.Is(kDelimited) &&
      !data.is_map && !in_entry) {
    data.type = FieldType::kGroup;
  }
  data.is_required = field.model->label == Label::kRequired ||
                     (features.Is(kLegacyRequired) && !data.is_repeated &&
                      !in_entry && data.oneof == nullptr);
  data.has_presence =
      !data.is_repeated &&
      (data.message_type != nullptr || data.is_extension ||
       data.oneof != nullptr || !features.Is(kImplicitPresence));
  data.validates_utf8 =
      data.type == FieldType::kString && features.Is(kVerifyUtf8);
  const auto packed = field.options.Varint(field_option::kPacked);
  data.is_packed =
      IsPackable(*field.descriptor) &&
      (packed.has_value() ? *packed != 0 : features.Is(kPackedEncoding));
}

void SetDefault(const FileLink& link, const LinkedField& field) {
  FieldData& data = field.data();
  FieldDetails details =
      data.details != nullptr ? *data.details : FieldDetails();
  if (const auto text = field.model->default_value) {
    const auto value = ParseDefault(*field.descriptor, *text);
    link.diagnostics.Report(field.site.At(field.model->default_at),
                            value.status());
    if (!value.ok()) return;
    details.default_text = link.storage.Copy(value->text);
    details.default_string = link.storage.Copy(value->string);
    details.default_bits = value->bits;
  } else {
    if (data.enum_type == nullptr) return;
    const int32_t first = data.enum_type->values().front().number();
    if (first == 0) return;
    details.default_bits = static_cast<uint32_t>(first);
  }
  data.details = &(*link.storage.New<FieldDetails>() = details);
}

void ResolveField(const FileLink& link, const LinkedField& field) {
  FieldData& data = field.data();
  if (data.is_extension) {
    data.containing_type = FindMessage(link, field.model->extendee, field.scope,
                                       field.site.At(field.model->extendee_at));
  }
  if (data.containing_type == nullptr || !ResolveType(link, field)) return;
  ApplyFeatures(field);
  if (!link.diagnostics.full()) SetDefault(link, field);
}

}  // namespace

void Resolve(FileLink* link) {
  link->symbols.Enter(*link->file.descriptor);
  for (const LinkedField& field : link->fields) ResolveField(*link, field);
  for (const LinkedMethod& method : link->methods) {
    const MethodModel& model = *method.model;
    method.data().input_type = FindMessage(
        *link, model.input_type, method.scope, method.site.At(model.input_at));
    method.data().output_type =
        FindMessage(*link, model.output_type, method.scope,
                    method.site.At(model.output_at));
  }
  link->diagnostics.Charge(link->file.site, link->symbols.TakeCost());
}

}  // namespace dynpb::internal
