// Makes the descriptors of a file, with their names, options and features.

#include <algorithm>
#include <cstddef>
#include <string>

#include "src/base/status.h"
#include "src/descriptor/names.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

// These bounds are protoc's.
constexpr size_t kMaxPackageSize = 511;
constexpr ptrdiff_t kMaxPackageDots = 100;

bool IsExported(Visibility stated, const Scope& scope,
                const Features& features) {
  if (stated != Visibility::kUnset) return stated == Visibility::kExport;
  return features.Is(kExportAll) ||
         (features.Is(kExportTopLevel) && scope.message == nullptr);
}

class Declarer {
 public:
  explicit Declarer(FileLink* link) : link_(*link), storage_(link->storage) {}

  void DeclareFile(const FileModel& model,
                   absl::Span<const FileDescriptor* const> imports) {
    LinkedFile& file = link_.file;
    file.model = &model;
    file.descriptor = storage_.New<FileDescriptor>();
    file.scope = {file.descriptor};
    file.site = {model.at};
    file.features = Features::DefaultsFor(model);
    FileData& data = file.data();
    data.name = storage_.Copy(model.name);
    data.package = storage_.Copy(model.package);
    data.pool = &link_.pool;
    TakeOptions(Target::kFile, model.options, &data.options, &file);
    DeclareImports(model, imports);
    if (!DeclarePackage(model)) return;

    data.messages = DeclareAll<MessageDescriptor>(model.messages, file.scope,
                                                  file.features);
    data.enums =
        DeclareAll<EnumDescriptor>(model.enums, file.scope, file.features);
    data.services = DeclareAll<ServiceDescriptor>(model.services, file.scope,
                                                  file.features);
    data.extensions = DeclareAll<FieldDescriptor>(model.extensions, file.scope,
                                                  file.features);
  }

 private:
  void DeclareImports(const FileModel& model,
                      absl::Span<const FileDescriptor* const> files) {
    const auto imports = storage_.NewArray<StoredImport>(files.size());
    std::vector<const FileDescriptor*> plain;
    for (size_t i = 0; i < files.size(); ++i) {
      const ImportModel& import = model.imports[i];
      imports[i] = {files[i] != nullptr ? DataOf(*files[i]).name
                                        : storage_.Copy(import.name),
                    import.kind, files[i]};
      if (import.kind != ImportKind::kOption) plain.push_back(files[i]);
    }
    auto* details = storage_.New<FileDetails>();
    const auto mode =
        link_.file.options.Enum(file_option::kOptimizeFor, file_option::kSpeed,
                                file_option::kLiteRuntime);
    *details = {model.edition, mode == file_option::kLiteRuntime, imports};
    link_.file.data().details = details;
    link_.file.data().imports = storage_.CopyArray(plain);
  }

  bool DeclarePackage(const FileModel& model) {
    const std::string_view name = model.package;
    absl::Status status;
    if (name.size() > kMaxPackageSize ||
        std::count(name.begin(), name.end(), '.') > kMaxPackageDots) {
      status = Invalid("a package name has at most ", kMaxPackageSize,
                       " characters and ", kMaxPackageDots, " dots");
    } else if (!name.empty() && !IsDottedName(name)) {
      status = Invalid(Quoted(name), " is not a valid package name");
    } else {
      status = link_.symbols.AddFile(*link_.file.descriptor);
    }
    link_.diagnostics.Report({model.package_at}, status);
    if (!name.empty()) dotted_package_ = Cat(".", name);
    return status.ok();
  }

  // Stores the options of `owner`, and applies the features among them.
  template <typename Owner>
  void TakeOptions(Target target, const OptionsModel& model, PoolString* stored,
                   Owner* owner) {
    if (!model.statements.empty()) {
      link_.pending_options.push_back(
          {target, owner->scope, owner->site, model.statements, stored});
    }
    if (!model.bytes.has_value()) return;
    *stored = storage_.Copy(*model.bytes);
    owner->options = OptionBytes(stored->view());
    const auto bytes =
        owner->options.Submessage(TraitsOfTarget(target).features_number);
    if (!bytes.has_value()) return;
    const auto stated = Features::Read(*bytes, *link_.file.model);
    link_.diagnostics.Report(owner->site, stated.status());
    owner->stated = stated.value_or(Features());
    owner->features.Override(owner->stated);
  }

  void SetName(const Site& site, const Scope& /*scope*/, PoolString* name) {
    *name = storage_.Copy(site.name);
  }

  void SetName(const Site& site, const Scope& scope, QualifiedName* name) {
    std::string_view outer = scope.message == nullptr
                                 ? dotted_package_
                                 : DataOf(*scope.message).name.dotted();
    if (!link_.diagnostics.Charge(site, outer.size())) outer = {};
    *name = storage_.Qualify(outer, site.name);
  }

  // Does what all declarations need, and lists this one in `all`. The result is
  // a copy, since nested declarations grow the list.
  template <typename Model, typename Descriptor>
  Linked<Model, Descriptor> Begin(Target target, const Model& model,
                                  Descriptor* descriptor, const Scope& scope,
                                  const Features& inherited,
                                  std::vector<Linked<Model, Descriptor>>* all) {
    auto& linked = all->emplace_back();
    linked.model = &model;
    linked.descriptor = descriptor;
    linked.scope = scope;
    linked.site = {model.at, scope.full_name(), model.name};
    linked.features = inherited;
    SetName(linked.site, scope, &linked.data().name);
    linked.site.name = descriptor->name();
    TakeOptions(target, model.options, &linked.data().options, &linked);
    return linked;
  }

  // The symbol's descriptor must lead to its file by now.
  template <typename Model, typename Descriptor>
  void AddSymbol(const Linked<Model, Descriptor>& linked) {
    const Site& site = linked.site;
    if (!IsName(site.name)) {
      link_.Error(site, Cat(Quoted(site.name), " is not a valid name"));
    } else if (site.scope.size() + site.name.size() >= kMaxFullNameSize) {
      link_.Error(site, Cat("a full name has at most ", kMaxFullNameSize,
                            " characters"));
    } else {
      link_.diagnostics.Report(
          site, link_.symbols.Add(linked.scope, linked.descriptor));
    }
  }

  // `extra` is passed on to each `Declare`.
  template <typename Descriptor, typename Model, typename... Extra>
  absl::Span<Descriptor> DeclareAll(const std::vector<Model>& models,
                                    const Scope& scope,
                                    const Features& inherited, Extra... extra) {
    const auto descriptors = storage_.NewArray<Descriptor>(models.size());
    for (size_t i = 0; i < models.size(); ++i) {
      Declare(models[i], &descriptors[i], scope, inherited, extra...);
    }
    return descriptors;
  }

  // Returns the type's details if it needs any.
  template <typename Model, typename Descriptor>
  TypeDetails* DeclareType(const Linked<Model, Descriptor>& type,
                           bool has_extension_ranges) {
    const TypeModel& model = *type.model;
    TypeData& data = type.data();
    data.file = type.scope.file;
    data.containing_type = type.scope.message;
    data.is_exported = IsExported(model.visibility, type.scope, type.features);
    if (model.visibility == Visibility::kUnset && !has_extension_ranges &&
        model.reserved_ranges.empty() && model.reserved_names.empty()) {
      return nullptr;
    }
    const auto names =
        storage_.NewArray<PoolString>(model.reserved_names.size());
    for (size_t i = 0; i < names.size(); ++i) {
      names[i] = storage_.Copy(model.reserved_names[i].name);
    }
    auto* details = storage_.New<TypeDetails>();
    *details = {
        model.visibility, StoreRanges(model.reserved_ranges, type), names, {}};
    data.details = details;
    return details;
  }

  template <typename Owner>
  absl::Span<const StoredRange> StoreRanges(
      const std::vector<RangeModel>& models, const Owner& type) {
    const auto ranges = storage_.NewArray<StoredRange>(models.size());
    for (size_t i = 0; i < models.size(); ++i) {
      ranges[i] = {models[i].first, models[i].last, {}};
      Owner range = type;
      range.site.at = models[i].at;
      TakeOptions(Target::kExtensionRange, models[i].options,
                  &ranges[i].options, &range);
    }
    return ranges;
  }

  // Of two declarations with one name, the later in this order is the error.
  // It is protoc's order, so that both point at the same line.
  void Declare(const MessageModel& model, MessageDescriptor* descriptor,
               const Scope& scope, const Features& inherited) {
    const LinkedMessage type = Begin(Target::kMessage, model, descriptor, scope,
                                     inherited, &link_.messages);
    MessageData& data = type.data();
    data.is_map_entry = type.options.Flag(message_option::kMapEntry);
    data.is_message_set =
        type.options.Flag(message_option::kMessageSetWireFormat);
    if (TypeDetails* details =
            DeclareType(type, !model.extension_ranges.empty())) {
      details->extension_ranges = StoreRanges(model.extension_ranges, type);
      link_.extension_rules.AddExtendee(*descriptor, type.site, model,
                                        &link_.diagnostics);
    }
    AddSymbol(type);

    const Scope inner{scope.file, descriptor};
    data.oneofs =
        DeclareAll<OneofDescriptor>(model.oneofs, inner, type.features);
    const auto oneofs =
        absl::MakeConstSpan(link_.oneofs).last(model.oneofs.size());
    data.fields =
        DeclareAll<FieldDescriptor>(model.fields, inner, type.features, oneofs);
    data.declared_oneof_count = static_cast<uint32_t>(
        std::count_if(data.oneofs.begin(), data.oneofs.end(),
                      [](const OneofDescriptor& oneof) {
                        return oneof.fields().empty() ||
                               !DataOf(oneof.fields().front()).proto3_optional;
                      }));
    data.enums = DeclareAll<EnumDescriptor>(model.enums, inner, type.features);
    data.extensions =
        DeclareAll<FieldDescriptor>(model.extensions, inner, type.features);
    data.messages =
        DeclareAll<MessageDescriptor>(model.messages, inner, type.features);
  }

  void Declare(const OneofModel& model, OneofDescriptor* descriptor,
               const Scope& scope, const Features& inherited) {
    DataOf(*descriptor).containing_type = scope.message;
    AddSymbol(Begin(Target::kOneof, model, descriptor, scope, inherited,
                    &link_.oneofs));
  }

  LinkedField BeginField(const FieldModel& model, FieldDescriptor* descriptor,
                         const Scope& scope, const Features& inherited) {
    const LinkedField field = Begin(Target::kField, model, descriptor, scope,
                                    inherited, &link_.fields);
    FieldData& data = field.data();
    data.number = model.number;
    data.is_repeated = model.label == Label::kRepeated;
    data.proto3_optional = model.proto3_optional;
    data.debug_redact = field.options.Flag(field_option::kDebugRedact);
    std::string derived;
    if (!model.json_name.has_value()) derived = DefaultJsonName(model.name);
    const std::string_view json_name = model.json_name.value_or(derived);
    data.json_name =
        json_name == model.name ? data.name : storage_.Copy(json_name);
    AddSymbol(field);
    return field;
  }

  // An extension.
  void Declare(const FieldModel& model, FieldDescriptor* descriptor,
               const Scope& scope, const Features& inherited) {
    auto* details = storage_.New<FieldDetails>();
    details->file = scope.file;
    details->scope = scope.message;
    DataOf(*descriptor).details = details;
    DataOf(*descriptor).is_extension = true;
    const Site site = BeginField(model, descriptor, scope, inherited).site;
    if (!link_.diagnostics.Charge(site, site.scope.size())) return;
    if (model.extendee.empty())
      link_.Error(site, "an extension needs an extendee");
    if (model.oneof_index.has_value()) {
      link_.Error(site, "an extension cannot be in a oneof");
    }
  }

  // A field of a message with these `oneofs`.
  void Declare(const FieldModel& model, FieldDescriptor* descriptor,
               const Scope& scope, const Features& inherited,
               absl::Span<const LinkedOneof> oneofs) {
    DataOf(*descriptor).containing_type = scope.message;
    const auto index = static_cast<size_t>(model.oneof_index.value_or(-1));
    const LinkedOneof* oneof = index < oneofs.size() ? &oneofs[index] : nullptr;
    const Site site = BeginField(model, descriptor, scope,
                                 oneof != nullptr ? oneof->features : inherited)
                          .site;
    if (!model.extendee.empty()) {
      link_.Error(site, "only an extension has an extendee");
    }
    if (oneof != nullptr) {
      JoinOneof(descriptor, *oneof, site);
    } else if (model.oneof_index.has_value()) {
      link_.Error(site,
                  Cat("oneof index ", *model.oneof_index, " is out of range"));
    }
  }

  void JoinOneof(FieldDescriptor* field, const LinkedOneof& oneof,
                 const Site& site) {
    auto& members = oneof.data().fields;
    if (members.empty()) members = {field, 0};
    if (members.end() != field) {
      link_.Error(site, Cat("the fields of oneof ", Quoted(oneof.site.name),
                            " must be consecutive"));
      return;
    }
    members = {members.data(), members.size() + 1};
    DataOf(*field).oneof = oneof.descriptor;
  }

  void Declare(const EnumModel& model, EnumDescriptor* descriptor,
               const Scope& scope, const Features& inherited) {
    const LinkedEnum type =
        Begin(Target::kEnum, model, descriptor, scope, inherited, &link_.enums);
    DeclareType(type, /*has_extension_ranges=*/false);
    EnumData& data = type.data();
    data.is_closed = type.features.Is(kClosedEnum);
    data.values = DeclareAll<EnumValueDescriptor>(model.values, scope,
                                                  type.features, descriptor);
    for (const EnumValueModel& value : model.values) {
      if (static_cast<uint32_t>(value.number) != data.counted_from_zero) break;
      ++data.counted_from_zero;
    }
    AddSymbol(type);
    if (model.values.empty()) link_.Error(type.site, "an enum needs a value");
  }

  void Declare(const EnumValueModel& model, EnumValueDescriptor* descriptor,
               const Scope& scope, const Features& inherited,
               const EnumDescriptor* type) {
    EnumValueData& data = DataOf(*descriptor);
    data.type = type;
    data.number = model.number;
    AddSymbol(Begin(Target::kEnumValue, model, descriptor, scope, inherited,
                    &link_.values));
    data.json_name = data.name;
  }

  void Declare(const ServiceModel& model, ServiceDescriptor* descriptor,
               const Scope& scope, const Features& inherited) {
    const LinkedService service = Begin(Target::kService, model, descriptor,
                                        scope, inherited, &link_.services);
    service.data().file = scope.file;
    AddSymbol(service);
    service.data().methods = DeclareAll<MethodDescriptor>(
        model.methods, {scope.file, nullptr, descriptor}, service.features);
  }

  void Declare(const MethodModel& model, MethodDescriptor* descriptor,
               const Scope& scope, const Features& inherited) {
    MethodData& data = DataOf(*descriptor);
    data.service = scope.service;
    data.client_streaming = model.client_streaming;
    data.server_streaming = model.server_streaming;
    AddSymbol(Begin(Target::kMethod, model, descriptor, scope, inherited,
                    &link_.methods));
  }

  FileLink& link_;
  Storage& storage_;
  std::string dotted_package_;
};

}  // namespace

void Declare(const FileModel& model,
             absl::Span<const FileDescriptor* const> imports, FileLink* link) {
  Declarer(link).DeclareFile(model, imports);
}

}  // namespace dynpb::internal
