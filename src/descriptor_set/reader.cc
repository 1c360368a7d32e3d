#include "src/descriptor_set/reader.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/descriptor/names.h"
#include "src/descriptor/option_bytes.h"
#include "src/descriptor_set/field_numbers.h"
#include "src/descriptor_set/records.h"

namespace dynpb::internal {
namespace {

// What a file's records say of its edition and imports, in any order.
struct Heading {
  std::string_view syntax;
  std::optional<int32_t> edition;
  std::vector<std::pair<uint64_t, ImportKind>> import_kinds;  // By index.
  std::vector<ImportModel> option_imports;
};

absl::Status SetEdition(const Heading& heading, FileModel* file) {
  if (heading.edition.has_value()) {
    const std::optional<Edition> edition = FindEdition(*heading.edition);
    if (!edition) return Invalid("unknown edition number ", *heading.edition);
    file->edition = *edition;
  } else if (heading.syntax == "proto3") {
    file->edition = Edition::kProto3;
  } else if (heading.syntax == "editions") {
    return Invalid("the syntax is \"editions\", but no edition is given");
  } else if (!heading.syntax.empty() && heading.syntax != "proto2") {
    return Invalid("unknown syntax ", Quoted(heading.syntax));
  }
  return absl::OkStatus();
}

absl::Status MarkImports(const Heading& heading, FileModel* file) {
  for (const auto& [index, kind] : heading.import_kinds) {
    if (index >= file->imports.size()) {
      return Invalid(kind == ImportKind::kPublic ? "public" : "weak",
                     " import index ", static_cast<int64_t>(index),
                     " is out of range");
    }
    ImportKind& current = file->imports[index].kind;
    if (current != ImportKind::kPublic) current = kind;
  }
  return absl::OkStatus();
}

class FileReader {
 public:
  explicit FileReader(SetContext* context) : context_(*context) {}

  void ReadFile(std::string_view bytes, FileModel* file) {
    SetRecords records(bytes, &context_);
    Heading heading;
    while (records.Next()) {
      if (records.number() == FileFields::kOptions) records.AddOptions();
      Take(records, file);
      Take(records, &heading);
    }
    file->options = records.Options();
    for (const absl::Status& status :
         {SetEdition(heading, file), MarkImports(heading, file)}) {
      if (!status.ok()) records.Fail(status);
    }
    for (const ImportModel& import : heading.option_imports) {
      Push(&file->imports, import);
    }
  }

 private:
  template <typename T>
  void Push(std::vector<T>* list, T value) {
    if (T* added = context_.Append(list)) *added = value;
  }

  // Reads the declaration in the current record of `outer` into a new element.
  template <typename Fields, typename Model>
  void Add(SetRecords& outer, std::vector<Model>* list) {
    if (context_.Append(list) == nullptr) return;
    Model& model = list->back();
    SetRecords records(outer.String(), &context_);
    while (records.Next()) {
      if (records.number() == kNameField) {
        model.name = records.Name();
      } else if (records.number() == Fields::kOptions) {
        records.AddOptions();
      } else {
        Take(records, &model);
      }
    }
    model.options = records.Options();
    if (model.name.empty()) outer.Fail(Invalid("a declaration has no name"));
  }

  void AddMessage(SetRecords& outer, std::vector<MessageModel>* list) {
    if (depth_ == kMaxDeclarationDepth) return outer.Fail(DeclaredTooDeep());
    ++depth_;
    Add<MessageFields>(outer, list);
    --depth_;
  }

  // Only an extension range has options.
  void AddRange(SetRecords& outer, RangeEnd end, bool has_options,
                std::vector<RangeModel>* list) {
    if (context_.Append(list) == nullptr) return;
    RangeModel& range = list->back();
    SetRecords records(outer.String(), &context_);
    while (records.Next()) {
      if (records.number() == RangeFields::kStart)
        range.first = records.Int32();
      if (records.number() == RangeFields::kEnd) range.last = records.Int32();
      if (records.number() == RangeFields::kOptions && has_options)
        records.AddOptions();
    }
    range.options = records.Options();
    if (end == RangeEnd::kExclusive && range.last != INT32_MIN) --range.last;
  }

  static Visibility ReadVisibility(SetRecords& records) {
    return records.Within(Visibility::kUnset, Visibility::kExport,
                          "visibility");
  }

  // Each of these takes in the current record. Unknown ones are passed over.

  void Take(SetRecords& records, Heading* heading) {
    const auto mark = [&](ImportKind kind) {
      ForEachVarintIn(records.record(), [&](uint64_t index) {
        Push(&heading->import_kinds, {index, kind});
      });
    };
    switch (records.number()) {
      case FileFields::kSyntax:
        heading->syntax = records.String();
        return;
      case FileFields::kEdition:
        heading->edition = records.Int32();
        return;
      case FileFields::kPublicDependency:
        return mark(ImportKind::kPublic);
      case FileFields::kWeakDependency:
        return mark(ImportKind::kWeak);
      case FileFields::kOptionDependency:
        return Push(&heading->option_imports,
                    {records.String(), ImportKind::kOption});
      default:
        return;
    }
  }

  void Take(SetRecords& records, FileModel* file) {
    switch (records.number()) {
      case FileFields::kPackage:
        file->package = records.String();
        return;
      case FileFields::kDependency:
        return Push(&file->imports, {records.String()});
      case FileFields::kMessage:
        return AddMessage(records, &file->messages);
      case FileFields::kEnum:
        return Add<EnumFields>(records, &file->enums);
      case FileFields::kService:
        return Add<ServiceFields>(records, &file->services);
      case FileFields::kExtension:
        return Add<FieldFields>(records, &file->extensions);
      default:
        return;
    }
  }

  void Take(SetRecords& records, MessageModel* type) {
    switch (records.number()) {
      case MessageFields::kField:
        return Add<FieldFields>(records, &type->fields);
      case MessageFields::kExtension:
        return Add<FieldFields>(records, &type->extensions);
      case MessageFields::kMessage:
        return AddMessage(records, &type->messages);
      case MessageFields::kEnum:
        return Add<EnumFields>(records, &type->enums);
      case MessageFields::kOneof:
        return Add<OneofFields>(records, &type->oneofs);
      case MessageFields::kExtensionRange:
        return AddRange(records, RangeEnd::kExclusive, /*has_options=*/true,
                        &type->extension_ranges);
      case MessageFields::kReservedRange:
        return AddRange(records, RangeEnd::kExclusive, /*has_options=*/false,
                        &type->reserved_ranges);
      case MessageFields::kReservedName:
        return Push(&type->reserved_names, {records.String()});
      case MessageFields::kVisibility:
        type->visibility = ReadVisibility(records);
        return;
      default:
        return;
    }
  }

  static void Take(SetRecords& records, FieldModel* field) {
    switch (records.number()) {
      case FieldFields::kExtendee:
        field->extendee = records.String();
        return;
      case FieldFields::kNumber:
        field->number = records.Int32();
        return;
      case FieldFields::kLabel:
        field->label =
            records.Within(Label::kOptional, Label::kRepeated, "label");
        return;
      case FieldFields::kType:
        field->type = records.Within(FieldType::kDouble, FieldType::kSint64,
                                     "field type");
        return;
      case FieldFields::kTypeName:
        field->type_name = records.String();
        return;
      case FieldFields::kDefault:
        field->default_value = records.String();
        return;
      case FieldFields::kOneofIndex:
        field->oneof_index = records.Int32();
        return;
      case FieldFields::kJsonName:
        field->json_name = records.String();
        return;
      case FieldFields::kProto3Optional:
        field->proto3_optional = records.Bool();
        return;
      default:
        return;
    }
  }

  static void Take(SetRecords& /*records*/, OneofModel* /*oneof*/) {}

  void Take(SetRecords& records, EnumModel* type) {
    switch (records.number()) {
      case EnumFields::kValue:
        return Add<ValueFields>(records, &type->values);
      case EnumFields::kReservedRange:
        return AddRange(records, RangeEnd::kInclusive, /*has_options=*/false,
                        &type->reserved_ranges);
      case EnumFields::kReservedName:
        return Push(&type->reserved_names, {records.String()});
      case EnumFields::kVisibility:
        type->visibility = ReadVisibility(records);
        return;
      default:
        return;
    }
  }

  static void Take(SetRecords& records, EnumValueModel* value) {
    if (records.number() == ValueFields::kNumber)
      value->number = records.Int32();
  }

  void Take(SetRecords& records, ServiceModel* service) {
    if (records.number() == ServiceFields::kMethod) {
      Add<MethodFields>(records, &service->methods);
    }
  }

  static void Take(SetRecords& records, MethodModel* method) {
    switch (records.number()) {
      case MethodFields::kInput:
        method->input_type = records.String();
        return;
      case MethodFields::kOutput:
        method->output_type = records.String();
        return;
      case MethodFields::kClientStreaming:
        method->client_streaming = records.Bool();
        return;
      case MethodFields::kServerStreaming:
        method->server_streaming = records.Bool();
        return;
      default:
        return;
    }
  }

  SetContext& context_;
  int depth_ = 0;
};

}  // namespace

absl::Status ForEachFile(std::string_view set,
                         absl::FunctionRef<absl::Status(const SetFile&)> use) {
  RecordReader reader(set);
  for (Record record; reader.Next(&record);) {
    if (record.number != SetFields::kFile) continue;
    const OptionBytes fields(record.payload);
    const std::string_view name = fields.String(kNameField).value_or("");
    if (record.type != WireType::kLengthDelimited || !fields.well_formed()) {
      return Invalid("the file at byte ", record.offset, " is malformed");
    }
    if (!IsFileName(name)) {
      return Invalid("the file at byte ", record.offset, " has no valid name");
    }
    DYNPB_RETURN_IF_ERROR(use({name, record.payload, set}));
  }
  return reader.status();
}

std::optional<FileModel> ReadFile(const SetFile& file, Storage* scratch,
                                  Diagnostics* diagnostics) {
  SetContext context{file.set, *scratch, *diagnostics};
  FileModel model;
  model.name = file.name;
  FileReader(&context).ReadFile(file.bytes, &model);
  if (context.failed) return std::nullopt;
  return model;
}

}  // namespace dynpb::internal
