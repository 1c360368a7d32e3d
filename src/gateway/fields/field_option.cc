#include "src/gateway/fields/field_option.h"

#include "dynpb/message_view.h"
#include "dynpb/options.h"
#include "src/base/status.h"
#include "src/compiler/options_type.h"
#include "src/descriptor/access.h"
#include "src/reflection/field_lookup.h"

namespace dynpb::internal {

absl::Status CheckIsFieldOption(const MessageDescriptor& type,
                                std::string_view name) {
  const MessageDescriptor& options =
      OptionsType(type.file().pool(), Target::kField);
  if (LookUpBy(Layout::Of(options), name) != nullptr) return absl::OkStatus();
  return absl::NotFoundError(
      Cat("the schema has no field option ", Quoted(name)));
}

absl::StatusOr<bool> HasOption(const FieldDescriptor& field,
                               std::string_view name) {
  if (!DescriptorAccess::data(field).options.has_value()) return false;
  DYNPB_ASSIGN_OR_RETURN(const MessageView options, OptionsOf(field));
  if (name == "debug_redact") return DescriptorAccess::debug_redact(field);
  const Field* found = LookUpBy(HandleAccess::layout(options), name);
  if (found == nullptr) return false;
  const FieldDescriptor& option = *found->descriptor;
  DYNPB_ASSIGN_OR_RETURN(const bool is_set, options.Has(option));
  if (!is_set || option.kind() != ValueKind::kBool) return is_set;
  return options.Get<bool>(option);
}

}  // namespace dynpb::internal
