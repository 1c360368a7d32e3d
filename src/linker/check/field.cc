// The rules for one field or extension.

#include "dynpb/wire.h"
#include "src/base/status.h"
#include "src/descriptor/name_map.h"
#include "src/descriptor/scalar_text.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {
namespace {

constexpr int kFirstInternalNumber = 19000;
constexpr int kLastInternalNumber = 19999;

bool IsOptionsType(const MessageDescriptor& type) {
  for (auto target = static_cast<int>(Target::kFile);
       target <= static_cast<int>(Target::kMethod); ++target) {
    if (TraitsOfTarget(static_cast<Target>(target)).options_type ==
        type.full_name()) {
      return true;
    }
  }
  return false;
}

class FieldChecker {
 public:
  FieldChecker(const FileLink& link, const LinkedField& linked)
      : link_(link),
        linked_(linked),
        model_(*linked.model),
        field_(*linked.descriptor) {}

  void Check() const {
    CheckNumber();
    CheckOneofMember();
    CheckOptions();
    if (field_.is_map()) CheckMap();
    if (field_.is_extension()) CheckExtension();
    if (link_.edition() == Edition::kProto3) CheckProto3();
    if (link_.edition() >= Edition::k2023) CheckEditions();
    Refuse(model_.proto3_optional && link_.edition() != Edition::kProto3,
           "proto3_optional is for proto3 files");
    Refuse(field_.json_name().find('\0') != std::string_view::npos,
           "a JSON name cannot hold a null character");
  }

 private:
  void Refuse(bool broken, const char* at, std::string_view rule) const {
    if (broken) link_.Error(linked_.site.At(at), rule);
  }
  void Refuse(bool broken, std::string_view rule) const {
    Refuse(broken, model_.at, rule);
  }

  void CheckNumber() const {
    const int number = field_.number();
    // An extension is bounded by the ranges of its extendee.
    Refuse(number < 1 || (number > kMaxFieldNumber && !field_.is_extension()),
           model_.number_at, "a field's number is from 1 to 536870911");
    Refuse(link_.is_named && number >= kFirstInternalNumber &&
               number <= kLastInternalNumber,
           model_.number_at,
           "numbers 19000 to 19999 are set aside for implementations");
  }

  void CheckOneofMember() const {
    const OneofDescriptor* oneof = linked_.data().oneof;
    Refuse(oneof != nullptr && model_.label != Label::kOptional,
           "a field of a oneof cannot be repeated or required");
    Refuse(model_.proto3_optional && !field_.is_extension() &&
               (oneof == nullptr || oneof->fields().size() != 1),
           "a proto3 optional field needs a oneof to itself");
  }

  void CheckOptions() const {
    const OptionBytes& options = linked_.options;
    const bool unverified_lazy = options.Flag(field_option::kUnverifiedLazy);
    Refuse((options.Flag(field_option::kLazy) || unverified_lazy) &&
               field_.type() != FieldType::kMessage,
           "only a length-prefixed message field can be lazy");
    Refuse(unverified_lazy && field_.is_extension(),
           "an extension cannot be unverified_lazy");
    Refuse(options.Flag(field_option::kPacked) && !IsPackable(field_),
           "only a repeated field of numbers, bools or enums can be packed");
    using field_option::kJsNormal;
    if (options.Enum(field_option::kJstype, kJsNormal, field_option::kJsNumber)
            .value_or(kJsNormal) != kJsNormal) {
      const auto range = RangeOf(field_.type());
      Refuse(!range.has_value() || range->max <= UINT32_MAX,
             "jstype is for fields of 64-bit integers");
    }
  }

  void CheckMap() const {
    const MessageDescriptor& entry = *field_.message_type();
    Refuse(!field_.is_repeated() || field_.is_extension() ||
               field_.type() != FieldType::kMessage ||
               entry.containing_type() != &field_.containing_type() ||
               entry.name() != MapEntryName(field_.name()),
           model_.type_at,
           "a map entry can be the type of its own map field only");
  }

  void CheckExtension() const {
    const MessageDescriptor& extendee = field_.containing_type();
    if (link_.extension_rules.HasRangeFor(field_)) {
      link_.diagnostics.Report(linked_.site.At(model_.extendee_at),
                               link_.extension_rules.CheckDeclared(field_));
    } else {
      link_.Error(linked_.site.At(model_.number_at),
                  Cat(Quoted(extendee.full_name()),
                      " has no extension range with number ", field_.number()));
    }
    Refuse(field_.is_required(), "an extension cannot be required");
    Refuse(HasCustomJsonName(model_), "an extension cannot have a json_name");
    Refuse(DescriptorAccess::is_message_set(extendee) &&
               (field_.is_repeated() || field_.type() != FieldType::kMessage),
           "an extension of a MessageSet must be an optional message");
    Refuse(
        DetailsOf(field_.file()).is_lite && !DetailsOf(extendee.file()).is_lite,
        model_.extendee_at,
        "a LITE_RUNTIME file can extend only the types of other such files");
  }

  void CheckProto3() const {
    Refuse(field_.is_extension() && !IsOptionsType(field_.containing_type()),
           model_.extendee_at, "proto3 has extensions only to define options");
    Refuse(field_.is_required(), "proto3 has no required fields");
    Refuse(field_.type() == FieldType::kGroup, "proto3 has no groups");
    Refuse(model_.default_value.has_value(), model_.default_at,
           "proto3 has no explicit defaults");
    Refuse(DescriptorAccess::is_closed_enum(field_), model_.type_at,
           "proto3 cannot use a closed enum, such as one of a proto2 file");
  }

  void CheckEditions() const {
    Refuse(model_.label == Label::kRequired,
           "editions replace \"required\" with features.field_presence");
    Refuse(model_.type == FieldType::kGroup,
           "editions replace groups with features.message_encoding");
    Refuse(linked_.options.Varint(field_option::kPacked).has_value(),
           "editions replace \"packed\" with features.repeated_field_encoding");
    Refuse(
        link_.edition() >= Edition::k2024 &&
            linked_.options
                .Enum(field_option::kCtype, field_option::kString,
                      field_option::kStringPiece)
                .has_value(),
        "edition 2024 replaces \"ctype\" with features.(pb.cpp).string_type");
    if (!field_.is_repeated() && !field_.has_presence()) {
      Refuse(model_.default_value.has_value(),
             "a field with implicit presence cannot have a default");
      Refuse(DescriptorAccess::is_closed_enum(field_),
             "a field with implicit presence cannot be a closed enum");
    }
    // An entry's fields state all the features of their map, apt or not.
    if (!field_.containing_type().is_map_entry()) CheckStatedFeatures();
  }

  bool HoldsStrings() const {
    if (!field_.is_map()) return field_.type() == FieldType::kString;
    for (const FieldDescriptor& part :
         field_.message_type()->fields().subspan(0, 2)) {
      if (part.type() == FieldType::kString) return true;
    }
    return false;
  }

  void CheckStatedFeatures() const {
    const Features& stated = linked_.stated;
    if (stated.Has(Feature::kFieldPresence)) {
      Refuse(field_.containing_oneof() != nullptr || field_.is_repeated() ||
                 (field_.is_extension() && !field_.is_required()),
             "field_presence is not for oneofs, repeated fields or extensions");
      Refuse(field_.message_type() != nullptr && stated.Is(kImplicitPresence),
             "a message field cannot have implicit presence");
    }
    if (field_.is_repeated()) {
      Refuse(stated.Is(kPackedEncoding) && !IsPackable(field_),
             "only numbers, bools and enums can be PACKED");
    } else {
      Refuse(stated.Has(Feature::kRepeatedFieldEncoding),
             "repeated_field_encoding is for repeated fields");
    }
    Refuse(stated.Has(Feature::kUtf8Validation) && !HoldsStrings(),
           "utf8_validation is for fields that hold strings");
    Refuse(stated.Has(Feature::kMessageEncoding) &&
               (field_.message_type() == nullptr || field_.is_map()),
           "message_encoding is for message fields other than maps");
  }

  const FileLink& link_;
  const LinkedField& linked_;
  const FieldModel& model_;
  const FieldDescriptor& field_;
};

}  // namespace

void CheckFields(const FileLink& link) {
  // As in protoc, only extensions of one file must differ in their numbers.
  MemberMap<const MessageDescriptor*, int, std::string_view> extensions;
  for (const LinkedField& linked : link.fields) {
    FieldChecker(link, linked).Check();
    const FieldDescriptor& field = *linked.descriptor;
    if (!field.is_extension()) continue;
    const auto [first, added] = extensions.try_emplace(
        {&field.containing_type(), field.number()}, field.name());
    if (added) continue;
    link.Error(
        linked.site.At(linked.model->number_at),
        Cat("number ", field.number(), " is already used by the extension ",
            Quoted(first->second)));
  }
}

}  // namespace dynpb::internal
