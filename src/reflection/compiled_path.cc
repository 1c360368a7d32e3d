#include "dynpb/compiled_path.h"

#include <utility>

#include "src/base/status.h"
#include "src/reflection/check_type.h"
#include "src/reflection/field_path.h"

namespace dynpb {

CompiledPath::CompiledPath(std::vector<const FieldDescriptor*> fields)
    : fields_(std::move(fields)),
      pool_(type().file().pool().shared_from_this()) {}

absl::StatusOr<CompiledPath> CompiledPath::Create(const MessageDescriptor& type,
                                                  std::string_view path) {
  DYNPB_ASSIGN_OR_RETURN(
      internal::FieldPath fields,
      ParseFieldPath(type, path, internal::PathSyntax::kValue, "path"));
  return CompiledPath(std::move(fields));
}

absl::StatusOr<bool> CompiledPath::Has(MessageView message) const {
  DYNPB_ASSIGN_OR_RETURN(const MessageView holder, Holder(message));
  return holder.Has(fields_.back());
}

absl::StatusOr<MessageView> CompiledPath::Holder(MessageView message) const {
  DYNPB_RETURN_IF_ERROR(internal::CheckType(message, type()));
  return internal::Holder(message, fields_);
}

}  // namespace dynpb
