#include "src/reflection/read_value.h"

#include <memory>

#include "src/base/hash_table.h"
#include "src/base/status.h"
#include "src/descriptor/pool_data.h"
#include "src/reflection/field_lookup.h"

namespace dynpb {
namespace internal {
namespace {

// An extension whose number an earlier one has taken is in no layout. This has
// enough of a `Field` for each to describe its unset value.
struct ShadowedExtensions : LazyValue {
  explicit ShadowedExtensions(const DescriptorPool& pool) {
    for (const auto& [name, extension] : DataOf(pool)->extensions) {
      if (pool.FindExtension(extension->containing_type(),
                             extension->number()) == extension) {
        continue;
      }
      Field& field = *(fields[extension] = std::make_unique<Field>());
      field.descriptor = extension;
      field.type = extension->type();
      if (extension->is_repeated()) field.shape = Shape::kList;
    }
  }

  HashMap<const FieldDescriptor*, std::unique_ptr<Field>> fields;
};

const Field& FieldOf(const FieldDescriptor& descriptor) {
  const Layout& layout = Layout::Of(descriptor.containing_type());
  if (const Field* field = LookUpBy(layout, &descriptor)) return *field;
  const DescriptorPool& pool = descriptor.file().pool();
  return *DataOf(pool)
              ->shadowed_extensions.Get<ShadowedExtensions>(pool)
              .fields.at(&descriptor);
}

}  // namespace

std::string_view KindName(Value::Kind kind) {
  constexpr std::string_view kNames[] = {"bool",    "int32", "int64",  "uint32",
                                         "uint64",  "float", "double", "string",
                                         "message", "list",  "map"};
  return kNames[static_cast<size_t>(kind)];
}

}  // namespace internal

absl::Status Value::CannotRead(Kind held, Kind wanted) {
  return internal::Invalid("cannot read ", internal::KindName(held), " as ",
                           internal::KindName(wanted));
}

ViewOr<ListView> Value::AsList() const { return As<ListView>(); }

ViewOr<MapView> Value::AsMap() const { return As<MapView>(); }

const EnumValueDescriptor* Value::enum_value() const {
  if (kind() != Kind::kInt32) return nullptr;
  const EnumDescriptor* type = internal::HandleAccess::enum_type(*this);
  return type == nullptr ? nullptr : type->FindValue(Read<int32_t>());
}

Value DefaultValue(const FieldDescriptor& field) {
  return ValueOf(internal::kEmptyMessage, internal::FieldOf(field), nullptr);
}

}  // namespace dynpb
