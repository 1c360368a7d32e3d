#include "src/reflection/accessors.h"

#include <cstdint>
#include <string_view>
#include <vector>

#include "dynpb/internal/field_accessor.h"
#include "src/descriptor/access.h"
#include "src/message/slots.h"
#include "src/reflection/handle_access.h"
#include "src/reflection/read_value.h"

namespace dynpb::internal {
namespace {

void DescribeNumber(const Field& field, FieldAccessor& accessor) {
  const int bytes_before = 8 - field.value_size;
  accessor.read_offset = static_cast<uint16_t>(field.offset - bytes_before);
  accessor.shift = static_cast<uint8_t>(8 * bytes_before);
  accessor.mask = accessor.unset.kind() == ValueKind::kInt32
                      ? UINT64_MAX
                      : UINT64_MAX >> accessor.shift;
  Store(accessor.unset_slot, HandleAccess::bits(accessor.unset)
                                 << accessor.shift);
  accessor.is_writable =
      !field.indirect && !DescriptorAccess::is_closed_enum(*field.descriptor);
  accessor.other_bits = field.other_bits;
  accessor.bit_of_zero = field.shape == Shape::kImplicit ? 0 : field.bit;
}

FieldAccessor AccessorOf(const Layout& layout, const Field& field) {
  FieldAccessor accessor;
  accessor.layout = &layout;
  accessor.bit = field.bit;
  accessor.unset = ValueOf(kEmptyMessage, field, nullptr);
  accessor.read_offset = accessor.offset = field.offset;
  if (field.is_repeated()) return accessor;
  if (field.is_message()) {
    Store(accessor.unset_slot, &kEmptyMessage);
  } else if (field.is_string()) {
    Store(
        accessor.unset_slot,
        StoredString::Of(HandleAccess::Read<std::string_view>(accessor.unset)));
  } else {
    DescribeNumber(field, accessor);
  }
  return accessor;
}

// The accessors of a type, in the order of its layout.
struct Accessors : LazyValue {
  explicit Accessors(const Layout& layout) {
    for (const Field& field : layout.fields()) {
      if (field.page != 0) break;
      all.push_back(AccessorOf(layout, field));
    }
  }

  std::vector<FieldAccessor> all;
};

}  // namespace

void PublishAccessor(const Layout& layout, const Field& field) {
  const auto& cached = DescriptorAccess::data(*field.descriptor).accessor;
  if (field.page != 0 || cached.Get<FieldAccessor>() != nullptr) return;
  const auto& accessors =
      DescriptorAccess::data(layout.type()).accessors.Get<Accessors>(layout);
  cached.Set(&accessors.all[layout.IndexOf(field)]);
}

}  // namespace dynpb::internal
