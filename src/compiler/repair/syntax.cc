// protobuf.js calls every file proto3, and merges those of one package. Edition
// 2023 can say what both syntaxes do, and its explicit presence loses no value.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/match.h"
#include "dynpb/wire.h"
#include "src/base/absl_view.h"
#include "src/compiler/repair/steps.h"
#include "src/descriptor/option_bytes.h"

namespace dynpb::internal {
namespace {

// A field of `google.protobuf.FeatureSet`, and a value of its enum.
struct Setting {
  int feature;
  uint64_t value;
};
constexpr Setting kRequired = {1, 3};
constexpr Setting kClosed = {2, 2};
constexpr Setting kExpanded = {3, 2};
constexpr Setting kDelimited = {5, 2};
constexpr Setting kBestEffortJson = {6, 2};

bool IsProto2Field(const FieldModel& field) {
  return field.default_value.has_value() || field.label == Label::kRequired ||
         field.type == FieldType::kGroup ||
         (!field.extendee.empty() &&
          !absl::StartsWith(ToAbsl(field.extendee), ".google.protobuf."));
}

// `owner` is a file or a message.
template <typename Model>
bool HoldsProto2(const Model& owner) {
  const auto any = [](const auto& list, auto test) {
    return std::any_of(list.begin(), list.end(), test);
  };
  return any(owner.enums, IsProto2Enum) ||
         any(owner.extensions, IsProto2Field) ||
         any(owner.messages, [&any](const MessageModel& type) {
           return !type.extension_ranges.empty() ||
                  any(type.fields, IsProto2Field) || HoldsProto2(type);
         });
}

class Converter {
 public:
  explicit Converter(const Repairs& repairs) : repairs_(repairs) {}

  void Convert(FileModel& file) const {
    file.edition = Edition::k2023;
    Remove(file_option::kJavaStringCheckUtf8, &file.options);
    Set(kBestEffortJson, Target::kFile, &file.options);
    ConvertMembers(file);
    ForEachMessage(file.messages, [this](MessageModel& type) {
      for (FieldModel& field : type.fields) Convert(field);
      ConvertMembers(type);
    });
  }

 private:
  template <typename Model>
  void ConvertMembers(Model& owner) const {
    for (FieldModel& extension : owner.extensions) Convert(extension);
    for (EnumModel& type : owner.enums) {
      if (IsProto2Enum(type)) Set(kClosed, Target::kEnum, &type.options);
    }
  }

  void Convert(FieldModel& field) const {
    OptionsModel* const options = &field.options;
    const auto packed =
        OptionBytes(options->bytes.value_or("")).Varint(field_option::kPacked);
    if (packed.has_value()) Remove(field_option::kPacked, options);
    if (packed == uint64_t{0} && field.label == Label::kRepeated)
      Set(kExpanded, Target::kField, options);
    if (field.label == Label::kRequired) {
      field.label = Label::kOptional;
      Set(kRequired, Target::kField, options);
    }
    if (field.type == FieldType::kGroup) {
      field.type = FieldType::kMessage;
      Set(kDelimited, Target::kField, options);
    }
    field.proto3_optional = false;
  }

  void Remove(int number, OptionsModel* options) const {
    std::string others;
    RecordReader reader(options->bytes.value_or(""));
    for (Record record; reader.Next(&record);) {
      if (record.number != number) others += record.bytes;
    }
    options->bytes = repairs_.Intern(others);
  }

  void Set(Setting setting, Target target, OptionsModel* options) const {
    std::string features;
    RecordWriter(&features).Varint(setting.feature, setting.value);
    std::string bytes(options->bytes.value_or(""));
    RecordWriter(&bytes).Bytes(TraitsOfTarget(target).features_number,
                               features);
    options->bytes = repairs_.Intern(bytes);
  }

  const Repairs& repairs_;
};

}  // namespace

void RepairSyntax(InputFile* file, Repairs* repairs) {
  FileModel& model = *file->repaired;
  if (model.edition != Edition::kProto3 ||
      !(HoldsProto2(model) ||
        repairs->using_closed_enums.contains(file->name))) {
    return;
  }
  repairs->Report(*file, "it says proto3, but has what only proto2 allows",
                  "it is read as edition 2023, where every field has presence");
  Converter(*repairs).Convert(model);
}

}  // namespace dynpb::internal
