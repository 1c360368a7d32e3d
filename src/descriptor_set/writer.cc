#include "src/descriptor_set/writer.h"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dynpb/wire.h"
#include "src/descriptor/names.h"
#include "src/descriptor_set/field_numbers.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

class FileWriter {
 public:
  FileWriter(OptionsRewriter rewrite, std::string* out)
      : rewrite_(rewrite), out_(*out), records_(out) {}

  template <typename Model>
  void Declaration(int number, const Model& model) {
    const size_t start = Open(number);
    records_.Bytes(kNameField, model.name);
    Body(model);
    Close(start);
  }

 private:
  // Starts a submessage, with room for a length of one byte.
  size_t Open(int number) {
    records_.Bytes(number, "");
    return out_.size();
  }
  // Each byte moves at most once for each level of nesting, which is bounded.
  void Close(size_t start) {
    const size_t size = out_.size() - start;
    out_.insert(start, VarintSize(size) - 1, '\0');
    WriteVarint(size, &out_[start - 1]);
  }

  template <typename Model>
  void Declarations(int number, const std::vector<Model>& models) {
    for (const Model& model : models) Declaration(number, model);
  }

  template <typename Integer>
  void Number(int number, Integer value) {
    records_.Varint(number, static_cast<uint64_t>(static_cast<int64_t>(value)));
  }
  void IfSet(int number, bool flag) {
    if (flag) Number(number, 1);
  }
  void IfSet(int number, std::string_view text) {
    if (!text.empty()) records_.Bytes(number, text);
  }

  void Options(int number, Target target, const OptionsModel& options) {
    if (!options.bytes.has_value()) return;
    if (const auto bytes = rewrite_(target, *options.bytes)) {
      records_.Bytes(number, *bytes);
    }
  }

  void Ranges(int number, const std::vector<RangeModel>& ranges, RangeEnd end) {
    for (const RangeModel& range : ranges) {
      const size_t start = Open(number);
      Number(RangeFields::kStart, range.first);
      Number(RangeFields::kEnd, int64_t{range.last} + static_cast<int>(end));
      Options(RangeFields::kOptions, Target::kExtensionRange, range.options);
      Close(start);
    }
  }

  // The last fields of a message or an enum.
  template <typename Fields>
  void TypeTail(const TypeModel& type, RangeEnd end) {
    Ranges(Fields::kReservedRange, type.reserved_ranges, end);
    for (const ReservedName& reserved : type.reserved_names) {
      records_.Bytes(Fields::kReservedName, reserved.name);
    }
    if (type.visibility != Visibility::kUnset) {
      Number(Fields::kVisibility, type.visibility);
    }
  }

  void ImportNames(int number, const FileModel& file, bool for_options) {
    for (const ImportModel& import : file.imports) {
      if (for_options == (import.kind == ImportKind::kOption)) {
        records_.Bytes(number, import.name);
      }
    }
  }
  // Option imports come last, so they shift no index.
  void ImportIndexes(int number, const FileModel& file, ImportKind kind) {
    for (size_t i = 0; i < file.imports.size(); ++i) {
      if (file.imports[i].kind == kind) Number(number, i);
    }
  }

  void Body(const FileModel& file) {
    IfSet(FileFields::kPackage, file.package);
    ImportNames(FileFields::kDependency, file, /*for_options=*/false);
    Declarations(FileFields::kMessage, file.messages);
    Declarations(FileFields::kEnum, file.enums);
    Declarations(FileFields::kService, file.services);
    Declarations(FileFields::kExtension, file.extensions);
    Options(FileFields::kOptions, Target::kFile, file.options);
    ImportIndexes(FileFields::kPublicDependency, file, ImportKind::kPublic);
    ImportIndexes(FileFields::kWeakDependency, file, ImportKind::kWeak);
    if (file.edition == Edition::kProto3) {
      records_.Bytes(FileFields::kSyntax, "proto3");
    } else if (file.edition != Edition::kProto2) {
      records_.Bytes(FileFields::kSyntax, "editions");
      Number(FileFields::kEdition, file.edition);
    }
    ImportNames(FileFields::kOptionDependency, file, /*for_options=*/true);
  }

  void Body(const MessageModel& type) {
    Declarations(MessageFields::kField, type.fields);
    Declarations(MessageFields::kMessage, type.messages);
    Declarations(MessageFields::kEnum, type.enums);
    Ranges(MessageFields::kExtensionRange, type.extension_ranges,
           RangeEnd::kExclusive);
    Declarations(MessageFields::kExtension, type.extensions);
    Options(MessageFields::kOptions, Target::kMessage, type.options);
    Declarations(MessageFields::kOneof, type.oneofs);
    TypeTail<MessageFields>(type, RangeEnd::kExclusive);
  }

  void Body(const FieldModel& field) {
    IfSet(FieldFields::kExtendee, field.extendee);
    Number(FieldFields::kNumber, field.number);
    Number(FieldFields::kLabel, field.label);
    if (field.type) Number(FieldFields::kType, *field.type);
    IfSet(FieldFields::kTypeName, field.type_name);
    if (field.default_value)
      records_.Bytes(FieldFields::kDefault, *field.default_value);
    Options(FieldFields::kOptions, Target::kField, field.options);
    if (field.oneof_index) Number(FieldFields::kOneofIndex, *field.oneof_index);
    if (field.json_name) {
      records_.Bytes(FieldFields::kJsonName, *field.json_name);
    } else {
      records_.Bytes(FieldFields::kJsonName, DefaultJsonName(field.name));
    }
    IfSet(FieldFields::kProto3Optional, field.proto3_optional);
  }

  void Body(const OneofModel& oneof) {
    Options(OneofFields::kOptions, Target::kOneof, oneof.options);
  }

  void Body(const EnumModel& type) {
    Declarations(EnumFields::kValue, type.values);
    Options(EnumFields::kOptions, Target::kEnum, type.options);
    TypeTail<EnumFields>(type, RangeEnd::kInclusive);
  }

  void Body(const EnumValueModel& value) {
    Number(ValueFields::kNumber, value.number);
    Options(ValueFields::kOptions, Target::kEnumValue, value.options);
  }

  void Body(const ServiceModel& service) {
    Declarations(ServiceFields::kMethod, service.methods);
    Options(ServiceFields::kOptions, Target::kService, service.options);
  }

  void Body(const MethodModel& method) {
    IfSet(MethodFields::kInput, method.input_type);
    IfSet(MethodFields::kOutput, method.output_type);
    Options(MethodFields::kOptions, Target::kMethod, method.options);
    IfSet(MethodFields::kClientStreaming, method.client_streaming);
    IfSet(MethodFields::kServerStreaming, method.server_streaming);
  }

  OptionsRewriter rewrite_;
  std::string& out_;
  RecordWriter records_;
};

}  // namespace

void AppendToSet(const FileModel& file, OptionsRewriter rewrite,
                 std::string* out) {
  FileWriter(rewrite, out).Declaration(SetFields::kFile, file);
}

}  // namespace dynpb::internal
