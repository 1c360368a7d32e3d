#include "src/gateway/fields/field_option.h"

#include "dynpb/dynamic_message.h"
#include "dynpb/options.h"
#include "src/base/status.h"
#include "src/descriptor/access.h"

namespace dynpb::internal {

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
  if (!option.is_extension() && option.name() == "debug_redact") {
    return DescriptorAccess::debug_redact(field);
  }
  DYNPB_ASSIGN_OR_RETURN(const bool is_set, options.Has(option));
  if (!is_set || option.type() != FieldType::kBool || option.is_repeated()) {
    return is_set;
  }
  return options.Get<bool>(option);
}

}  // namespace dynpb::internal
