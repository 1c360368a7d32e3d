#include "src/codec/byte_size.h"

#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/message/walk.h"

namespace dynpb::internal {
namespace {

size_t WithLength(size_t size) { return VarintSize(size) + size; }

// Of `count` values in a row, without their tags.
size_t ValuesSize(const Field& field, const char* first, size_t count) {
  return VisitType(field.type, [&](auto traits) {
    using Traits = decltype(traits);
    size_t size = 0;
    for (size_t i = 0; i < count; ++i) {
      const auto value = Load<typename Traits::Type>(first + i * Traits::kSize);
      if constexpr (Traits::kIsString) {
        size += WithLength(value.size);
      } else if constexpr (Traits::kWireType == WireType::kVarint) {
        size += VarintSize(Traits::Encode(value));
      } else {
        size += Traits::kSize;
      }
    }
    return size;
  });
}

// Of all but the submessages.
size_t OwnSize(const Layout& layout, const Block& message) {
  size_t size = UnknownFields(message).size();
  ForEachField(layout, message, [&](const Field& field, const char* slot) {
    if (field.is_message()) return true;
    const size_t count = field.is_list() ? ListIn(slot).size : 1;
    const size_t values = ValuesSize(
        field, field.is_list() ? ListIn(slot).data<char>() : slot, count);
    size += field.shape == Shape::kPacked ? field.tag_size + WithLength(values)
                                          : field.tag_size * count + values;
    return true;
  });
  return size;
}

size_t RecordSize(const Field& field, size_t body) {
  const FieldDescriptor& descriptor = *field.descriptor;
  if (DescriptorAccess::is_message_set(descriptor.containing_type())) {
    constexpr size_t kItemTags = 4;
    return kItemTags + VarintSize(static_cast<uint64_t>(descriptor.number())) +
           WithLength(body);
  }
  return field.tag_size + (field.type == FieldType::kGroup
                               ? body + field.tag_size
                               : WithLength(body));
}

}  // namespace

size_t ByteSize(const Layout& layout, const Block& message) {
  absl::InlinedVector<size_t, 16> open_sizes;
  for (Walk walk(layout, message); walk.Next();) {
    if (!walk.leaving()) {
      open_sizes.push_back(OwnSize(walk.layout(), walk.message()));
    } else if (const Field* field = walk.field()) {
      const size_t body = open_sizes.back();
      open_sizes.pop_back();
      open_sizes.back() += RecordSize(*field, body);
    }
  }
  return open_sizes.back();
}

}  // namespace dynpb::internal
