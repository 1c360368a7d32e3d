#include "dynpb/typed_field.h"

#include "src/base/status.h"
#include "src/reflection/field_lookup.h"
#include "src/reflection/read_value.h"

namespace dynpb {

template <typename T>
absl::StatusOr<TypedField<T>> TypedField<T>::Create(
    const MessageDescriptor& type, FieldKey field) {
  const internal::Layout& layout = internal::Layout::Of(type);
  const internal::Field* found = LookUp(layout, field);
  if (found == nullptr) return NoSuchField(layout, field);

  const Value unset = ValueOf(internal::kEmptyMessage, *found, nullptr);
  const absl::StatusOr<T> default_value = unset.As<T>();
  if (!default_value.ok()) return AtField(*found, default_value.status());
  if (const Value::Kind kind = Value(*default_value).kind();
      kind != unset.kind()) {
    return NotA(internal::Cat("exactly ", internal::KindName(kind)), *found);
  }

  TypedField typed(*default_value);
  typed.layout_ = found->page == 0 ? &layout : nullptr;
  typed.field_ = found->descriptor;
  typed.bit_ = found->bit;
  typed.offset_ = found->offset;
  return typed;
}

template class TypedField<bool>;
template class TypedField<int32_t>;
template class TypedField<int64_t>;
template class TypedField<uint32_t>;
template class TypedField<uint64_t>;
template class TypedField<float>;
template class TypedField<double>;
template class TypedField<std::string_view>;
template class TypedField<MessageView>;

}  // namespace dynpb
