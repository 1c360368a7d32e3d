#include "src/reflection/field_lookup.h"

#include <variant>

#include "src/base/status.h"
#include "src/descriptor/unknown_name.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {
namespace {

const Field* ByDescriptor(const Layout& layout, const FieldDescriptor* wanted) {
  if (wanted == nullptr || &wanted->containing_type() != &layout.type()) {
    return nullptr;
  }
  // Of two extensions with one number, only the first that was loaded counts.
  const Field& field = layout.field(*wanted);
  return field.descriptor == wanted ? &field : nullptr;
}

}  // namespace

const Field* LookUp(const Layout& layout, const FieldKey& key) {
  const auto& how = HandleAccess::key(key);
  if (const auto* descriptor = std::get_if<const FieldDescriptor*>(&how)) {
    return ByDescriptor(layout, *descriptor);
  }
  if (const auto* name = std::get_if<std::string_view>(&how)) {
    const MessageDescriptor& type = layout.type();
    const FieldDescriptor* own = type.FindField(*name);
    return ByDescriptor(
        layout, own != nullptr ? own : type.file().pool().FindExtension(*name));
  }
  return layout.Find(*std::get_if<int>(&how));
}

absl::Status NoSuchField(const Layout& layout, const FieldKey& key) {
  const std::string_view type = layout.type().full_name();
  const auto& how = HandleAccess::key(key);
  if (const auto* number = std::get_if<int>(&how)) {
    return absl::NotFoundError(Cat(type, " has no field number ", *number));
  }
  if (const auto* name = std::get_if<std::string_view>(&how)) {
    return absl::NotFoundError(NoFieldText(layout.type(), *name));
  }
  const FieldDescriptor* field = *std::get_if<const FieldDescriptor*>(&how);
  if (field == nullptr) return Invalid(type, ": the field descriptor is null");
  const bool foreign = &field->file().pool() != &layout.type().file().pool();
  return Invalid(field->full_name(), foreign ? ", from another pool," : "",
                 " is not a field of ", type);
}

absl::Status AtField(const Field& field, const absl::Status& status) {
  return At(field.descriptor->full_name(), status);
}

absl::Status NotA(std::string_view wanted, const Field& field) {
  return Invalid(field.descriptor->full_name(), " is not ", wanted);
}

}  // namespace dynpb::internal
