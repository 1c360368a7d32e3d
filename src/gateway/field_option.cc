#include "src/gateway/field_option.h"

#include <cstdint>

#include "absl/algorithm/container.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/options.h"
#include "src/descriptor/access.h"
#include "src/wire/errors.h"

namespace dynpb::internal {
namespace {

constexpr std::string_view kDebugRedact = "debug_redact";

bool HoldsRedactedValue(MessageView options);

// Recurses no deeper than the parse of the options did.
bool IsRedactedValue(const FieldDescriptor& field, const Value& value) {
  if (value.kind() == Value::Kind::kMessage) {
    return HoldsRedactedValue(*value.As<MessageView>());
  }
  if (value.kind() == Value::Kind::kList) {
    const ListView list = *value.As<ListView>();
    return absl::c_any_of(list, [&](const Value& element) {
      return IsRedactedValue(field, element);
    });
  }
  if (field.enum_type() == nullptr) return false;
  const EnumValueDescriptor* declared =
      field.enum_type()->FindValue(*value.As<int32_t>());
  if (declared == nullptr) return false;
  const absl::StatusOr<DynamicMessage> options = GetOptions(*declared);
  return options.ok() && options->Get<bool>(kDebugRedact).value_or(false);
}

bool HoldsRedactedValue(MessageView options) {
  return absl::c_any_of(options.fields(), [](const PresentField& present) {
    return IsRedactedValue(present.field, present.value);
  });
}

}  // namespace

absl::StatusOr<const FieldDescriptor*> FindFieldOption(
    const MessageDescriptor& type, std::string_view name) {
  // Options of every kind have their types in one pool.
  DYNPB_ASSIGN_OR_RETURN(const DynamicMessage any_options, GetOptions(type));
  const DescriptorPool& pool = any_options.descriptor().file().pool();
  const MessageDescriptor* options =
      pool.FindMessage("google.protobuf.FieldOptions");
  const FieldDescriptor* option =
      options == nullptr ? nullptr : options->FindField(name);
  if (option == nullptr) option = pool.FindExtension(name);
  if (option == nullptr || &option->containing_type() != options) {
    return absl::NotFoundError(
        Cat("the schema has no field option ", Quoted(name)));
  }
  return option;
}

absl::StatusOr<bool> HasOption(const FieldDescriptor& field,
                               const FieldDescriptor& option) {
  if (!DescriptorAccess::data(field).options.has_value()) return false;
  DYNPB_ASSIGN_OR_RETURN(const DynamicMessage options, GetOptions(field));
  if (!option.is_extension() && option.name() == kDebugRedact &&
      HoldsRedactedValue(options)) {
    return true;
  }
  DYNPB_ASSIGN_OR_RETURN(const bool is_set, options.Has(option));
  if (!is_set || option.type() != FieldType::kBool || option.is_repeated()) {
    return is_set;
  }
  return options.Get<bool>(option);
}

}  // namespace dynpb::internal
