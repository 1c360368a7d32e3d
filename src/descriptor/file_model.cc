#include "src/descriptor/file_model.h"

#include "src/base/status.h"
#include "src/descriptor/pool_data.h"

namespace dynpb::internal {
namespace {

struct NamedEdition {
  Edition edition;
  std::string_view name;
};
constexpr NamedEdition kEditions[] = {
    {Edition::kProto2, "proto2"}, {Edition::kProto3, "proto3"},
    {Edition::k2023, "2023"},     {Edition::k2024, "2024"},
    {Edition::k2026, "2026"},     {Edition::kUnstable, "UNSTABLE"}};

std::optional<std::string_view> Optional(PoolString text) {
  if (!text.has_value()) return std::nullopt;
  return text.view();
}

template <typename Model, typename Descriptor>
Model Declared(const Descriptor& descriptor) {
  Model model;
  model.name = descriptor.name();
  model.options.bytes = Optional(DataOf(descriptor).options);
  return model;
}

// Declared ahead, since `Models` and these call one another.
FieldModel Model(const FieldDescriptor& field);
OneofModel Model(const OneofDescriptor& oneof);
EnumValueModel Model(const EnumValueDescriptor& value);
EnumModel Model(const EnumDescriptor& type);
MessageModel Model(const MessageDescriptor& type);
MethodModel Model(const MethodDescriptor& method);
ServiceModel Model(const ServiceDescriptor& service);

RangeModel Model(const StoredRange& range) {
  return {range.first, range.last, {Optional(range.options), {}}};
}
ReservedName Model(PoolString name) { return {name.view()}; }
ImportModel Model(const StoredImport& import) {
  return {import.name.view(), import.kind};
}

template <typename T>
auto Models(absl::Span<const T> all) {
  std::vector<decltype(Model(all.front()))> models;
  models.reserve(all.size());
  for (const T& each : all) models.push_back(Model(each));
  return models;
}

FieldModel Model(const FieldDescriptor& field) {
  const FieldData& data = DataOf(field);
  auto model = Declared<FieldModel>(field);
  model.number = field.number();
  model.json_name = field.json_name();
  model.proto3_optional = data.proto3_optional;

  // Editions say "required" and "group" through features.
  const bool legacy = DetailsOf(field.file()).edition < Edition::k2023;
  if (field.is_repeated()) model.label = Label::kRepeated;
  if (field.is_required() && legacy) model.label = Label::kRequired;
  model.type = field.type() == FieldType::kGroup && !legacy
                   ? FieldType::kMessage
                   : field.type();

  if (field.message_type() != nullptr) {
    model.type_name = DataOf(*field.message_type()).name.dotted();
  } else if (field.enum_type() != nullptr) {
    model.type_name = DataOf(*field.enum_type()).name.dotted();
  }
  const MessageData& container = DataOf(field.containing_type());
  if (field.is_extension()) model.extendee = container.name.dotted();
  if (data.oneof != nullptr) {
    model.oneof_index = static_cast<int>(data.oneof - container.oneofs.data());
  }
  if (data.details != nullptr) {
    model.default_value = Optional(data.details->default_text);
  }
  return model;
}

OneofModel Model(const OneofDescriptor& oneof) {
  return Declared<OneofModel>(oneof);
}

EnumValueModel Model(const EnumValueDescriptor& value) {
  auto model = Declared<EnumValueModel>(value);
  model.number = value.number();
  return model;
}

void AddDetails(const TypeDetails* details, TypeModel* model) {
  if (details == nullptr) return;
  model->visibility = details->visibility;
  model->reserved_ranges = Models(details->reserved_ranges);
  model->reserved_names = Models(details->reserved_names);
}

EnumModel Model(const EnumDescriptor& type) {
  auto model = Declared<EnumModel>(type);
  AddDetails(DataOf(type).details, &model);
  model.values = Models(type.values());
  return model;
}

MessageModel Model(const MessageDescriptor& type) {
  const MessageData& data = DataOf(type);
  auto model = Declared<MessageModel>(type);
  AddDetails(data.details, &model);
  model.fields = Models(data.fields);
  model.oneofs = Models(data.oneofs);
  model.messages = Models(data.messages);
  model.enums = Models(data.enums);
  model.extensions = Models(data.extensions);
  if (data.details != nullptr) {
    model.extension_ranges = Models(data.details->extension_ranges);
  }
  return model;
}

MethodModel Model(const MethodDescriptor& method) {
  auto model = Declared<MethodModel>(method);
  model.input_type = DataOf(method.input_type()).name.dotted();
  model.output_type = DataOf(method.output_type()).name.dotted();
  model.client_streaming = method.client_streaming();
  model.server_streaming = method.server_streaming();
  return model;
}

ServiceModel Model(const ServiceDescriptor& service) {
  auto model = Declared<ServiceModel>(service);
  model.methods = Models(service.methods());
  return model;
}

}  // namespace

std::string_view EditionName(Edition edition) {
  for (const NamedEdition& known : kEditions) {
    if (known.edition == edition) return known.name;
  }
  return "unknown";
}

std::optional<Edition> FindEdition(std::string_view name) {
  for (const NamedEdition& known : kEditions) {
    if (known.name == name) return known.edition;
  }
  return std::nullopt;
}

std::optional<Edition> FindEdition(int32_t number) {
  return FindEdition(EditionName(static_cast<Edition>(number)));
}

absl::Status DeclaredTooDeep() {
  return Invalid("messages, groups and maps may be declared at most ",
                 kMaxDeclarationDepth, " deep");
}

FileModel ModelOf(const FileDescriptor& file) {
  auto model = Declared<FileModel>(file);
  model.edition = DetailsOf(file).edition;
  model.package = file.package();
  model.imports = Models(DetailsOf(file).imports);
  model.messages = Models(file.messages());
  model.enums = Models(file.enums());
  model.services = Models(file.services());
  model.extensions = Models(file.extensions());
  return model;
}

}  // namespace dynpb::internal
