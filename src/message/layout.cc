#include "src/message/layout.h"

#include <algorithm>
#include <bitset>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/numeric/bits.h"
#include "src/message/placement.h"
#include "src/message/type_traits.h"

namespace dynpb::internal {
namespace {

static_assert(sizeof(Field) == 64);
static_assert(MakeOp(Shape::kMap, FieldType::kMessage) < Op::kEndGroup);

// Fills the empty places of a tag table.
ABSL_CONST_INIT const Field kNoField;

Shape ShapeOf(const FieldDescriptor& field) {
  if (field.is_map()) return Shape::kMap;
  if (field.is_repeated()) {
    return field.is_packed() ? Shape::kPacked : Shape::kList;
  }
  return field.has_presence() || field.containing_type().is_map_entry()
             ? Shape::kExplicit
             : Shape::kImplicit;
}

FieldType CodedType(const FieldDescriptor& field) {
  switch (WireTypeOf(field.type())) {
    case WireType::kFixed32:
      return FieldType::kFixed32;
    case WireType::kFixed64:
      return FieldType::kFixed64;
    default:
      break;
  }
  switch (field.type()) {
    case FieldType::kUint64:
      return FieldType::kInt64;
    case FieldType::kString:
      return field.validates_utf8() ? FieldType::kString : FieldType::kBytes;
    case FieldType::kEnum:
      // A map's value is checked once its entry is complete.
      return DescriptorAccess::is_closed_enum(field) &&
                     !field.containing_type().is_map_entry()
                 ? FieldType::kEnum
                 : FieldType::kInt32;
    default:
      return field.type();
  }
}

uint64_t SmallValues(const EnumDescriptor& type) {
  uint64_t bits = 0;
  // Many fields may share one huge enum, so that is not scanned for each.
  if (type.values().size() > 256) {
    for (int i = 0; i < 64; ++i) {
      if (type.FindValue(i) != nullptr) bits |= uint64_t{1} << i;
    }
    return bits;
  }
  for (const EnumValueDescriptor& value : type.values()) {
    const auto number = static_cast<uint32_t>(value.number());
    if (number < 64) bits |= uint64_t{1} << number;
  }
  return bits;
}

void Describe(const FieldDescriptor& descriptor, Field& field) {
  field.descriptor = &descriptor;
  field.type = descriptor.type();
  field.shape = ShapeOf(descriptor);
  field.op = MakeOp(field.shape, CodedType(descriptor));
  field.value_size = VisitType(field.type, [](auto t) { return t.kSize; });
  if (DescriptorAccess::is_closed_enum(descriptor)) {
    field.small_values = SmallValues(*descriptor.enum_type());
  }
  // An item of a MessageSet may have a number that no tag can hold.
  if (descriptor.number() > kMaxFieldNumber) return;
  field.tag = MakeTag(descriptor.number(), field.shape == Shape::kPacked
                                               ? WireType::kLengthDelimited
                                               : WireTypeOf(field.type));
  field.tag_size = static_cast<uint8_t>(VarintSize(field.tag));
  char bytes[8] = {};
  WriteVarint(field.tag, bytes + sizeof(bytes) - field.tag_size);
  field.tag_bytes = Load<uint64_t>(bytes);
}

std::vector<const FieldDescriptor*> InLayoutOrder(
    const MessageDescriptor& type) {
  const auto extensions = DescriptorAccess::extensions_of(type);
  std::vector<const FieldDescriptor*> fields;
  fields.reserve(type.fields().size() + extensions.size());
  for (const FieldDescriptor& field : type.fields()) fields.push_back(&field);
  fields.insert(fields.end(), extensions.begin(), extensions.end());
  std::sort(fields.begin(), fields.end(), [](const auto* a, const auto* b) {
    return std::pair(a->is_extension(), a->number()) <
           std::pair(b->is_extension(), b->number());
  });
  return fields;
}

// The smallest power of two modulo which the direct fields' numbers all differ,
// up to a size that keeps the table within a few kilobytes.
size_t TagTableSize(const std::vector<Field>& fields) {
  constexpr size_t kLargest = 512;
  const size_t direct = std::min(fields.size(), kMaxFieldsInBlock);
  size_t size = absl::bit_ceil(direct);
  for (; size < kLargest; size *= 2) {
    std::bitset<kLargest> taken;
    size_t count = 0;
    for (; count < direct && fields[count].page == 0; ++count) {
      taken.set(static_cast<size_t>(TagNumber(fields[count].tag)) % size);
    }
    if (taken.count() == count) break;
  }
  return size;
}

// Gives up after `fields_left` fields, so a recursive type ends the search too.
bool MayHoldStrings(const MessageDescriptor& type, int& fields_left) {
  return absl::c_any_of(type.fields(), [&](const FieldDescriptor& field) {
    if (--fields_left < 0) return true;
    const MessageDescriptor* child = field.message_type();
    return child != nullptr
               ? MayHoldStrings(*child, fields_left)
               : WireTypeOf(field.type()) == WireType::kLengthDelimited;
  });
}

}  // namespace

const Layout& Field::FindChild() const {
  const Layout& layout = Layout::Of(*descriptor->message_type());
  child_layout.store(&layout, std::memory_order_release);
  return layout;
}

Op Field::OtherOp(WireType wire_type) const {
  if (shape == Shape::kPacked && wire_type == WireTypeOf(type)) {
    return Reshape(op, Shape::kPacked, Shape::kList);
  }
  if (shape == Shape::kList && !is_message() && !is_string() &&
      wire_type == WireType::kLengthDelimited) {
    return Reshape(op, Shape::kList, Shape::kPacked);
  }
  return Op::kNone;
}

Layout::Layout(const MessageDescriptor& type)
    : LayoutHead(type),
      fields_(type.fields().size() +
              DescriptorAccess::extensions_of(type).size()),
      well_known_(DescriptorAccess::well_known(type)),
      is_message_set_(DescriptorAccess::is_message_set(type)),
      declared_(type.fields().size()) {
  int fields_left = 64;
  may_hold_strings_ = MayHoldStrings(type, fields_left);
  auto field = fields_.begin();
  for (const FieldDescriptor* descriptor : InLayoutOrder(type)) {
    Describe(*descriptor, *field++);
  }
  size_ = static_cast<uint32_t>(PlaceFields(type, fields_));
  IndexFields();
  IndexShortTags();
}

void Layout::IndexFields() {
  by_tag_.assign(TagTableSize(fields_), &kNoField);
  tag_mask_ = static_cast<uint32_t>(by_tag_.size() - 1) << 3;
  // A table by number may have a few empty places for each field.
  const size_t low_numbers = 256 + 4 * fields_.size();
  size_t last_number = 0;
  for (const Field& field : fields_) {
    const FieldDescriptor& descriptor = *field.descriptor;
    const auto number = static_cast<size_t>(descriptor.number());
    const Field*& place = by_tag_[(field.tag & tag_mask_) >> 3];
    if (!field.indirect && place == &kNoField) {
      place = &field;
    } else if (number < low_numbers) {
      by_low_number_.resize(std::max(by_low_number_.size(), number + 1));
      by_low_number_[number] = &field;
    } else {
      by_number_.emplace(descriptor.number(), &field);
    }
    if (std::exchange(last_number, number) > number) is_in_order_ = false;
    if (descriptor.is_extension()) continue;
    declared_[static_cast<size_t>(&descriptor - type().fields().data())] =
        &field;
    if (descriptor.is_required()) {
      required_.push_back(&field);
      // A field on a page has no bit in the message, so no message must pass
      // the test of the mask alone.
      required_bits_ |= field.page == 0 ? field.bit : kNeverPresent;
    }
  }
}

void Layout::IndexShortTags() {
  for (int number = 1; number < 16; ++number) {
    short_tag_ops_[MakeTag(number, WireType::kEndGroup)] = Op::kEndGroup;
  }
  for (const Field& field : fields_) {
    if (field.tag_size != 1 || field.indirect) continue;
    short_tag_fields_[field.tag >> 3] = &field;
    for (const WireType other :
         {WireTypeOf(field.type), WireType::kLengthDelimited}) {
      short_tag_ops_[MakeTag(TagNumber(field.tag), other)] =
          field.OtherOp(other);
    }
    short_tag_ops_[field.tag] = field.op;
  }
}

const Field* Layout::FindByHash(int number) const {
  const auto found = by_number_.find(number);
  return found == by_number_.end() ? nullptr : found->second;
}

}  // namespace dynpb::internal
