#include "src/reflection/field_lookup.h"

#include "dynpb/internal/field_accessor.h"
#include "src/base/status.h"
#include "src/descriptor/unknown_name.h"

namespace dynpb::internal {
namespace {

absl::Status NotFoundBy(const MessageDescriptor& type, int number) {
  return absl::NotFoundError(
      Cat(type.full_name(), " has no field number ", number));
}

absl::Status NotFoundBy(const MessageDescriptor& type, std::string_view name) {
  return absl::NotFoundError(NoFieldText(type, name));
}

absl::Status NotFoundBy(const MessageDescriptor& type,
                        const FieldDescriptor* field) {
  if (field == nullptr) {
    return Invalid(type.full_name(), ": the field descriptor is null");
  }
  const bool foreign = &field->file().pool() != &type.file().pool();
  return Invalid(field->full_name(), foreign ? ", from another pool," : "",
                 " is not a field of ", type.full_name());
}

}  // namespace

const FieldDescriptor* FindOwnField(const Layout* layout,
                                    std::string_view name) {
  return layout->type().FindField(name);
}

const FieldDescriptor* FindOwnField(const Layout* layout, int number) {
  const Field* field = layout->Find(number);
  return field == nullptr ? nullptr : field->descriptor;
}

const Field* LookUpBy(const Layout& layout, std::string_view name) {
  const MessageDescriptor& type = layout.type();
  const FieldDescriptor* own = type.FindField(name);
  return own != nullptr
             ? &layout.field(*own)
             : LookUpBy(layout, type.file().pool().FindExtension(name));
}

absl::Status NoSuchField(const Layout& layout, const FieldKey& key) {
  return HandleAccess::VisitKey(
      key, [&layout](auto how) { return NotFoundBy(layout.type(), how); });
}

absl::StatusOr<const OneofDescriptor*> LookUpOneof(const Layout& layout,
                                                   std::string_view name) {
  if (const auto* oneof = layout.type().FindOneof(name)) return oneof;
  return absl::NotFoundError(
      Cat(layout.type().full_name(), " has no oneof ", Quoted(name)));
}

absl::Status AtField(const Field& field, const absl::Status& status) {
  return At(field.descriptor->full_name(), status);
}

absl::Status NotA(std::string_view wanted, const Field& field) {
  return Invalid(field.descriptor->full_name(), " is not ", wanted);
}

}  // namespace dynpb::internal
