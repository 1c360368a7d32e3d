// Where each field of a type lives, and how its tag finds it. A layout is built
// on the type's first use, and is immutable from then on.

#ifndef DYNPB_SRC_MESSAGE_LAYOUT_H_
#define DYNPB_SRC_MESSAGE_LAYOUT_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/base/optimization.h"
#include "absl/container/flat_hash_map.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/block.h"
#include "dynpb/internal/lazy.h"
#include "src/descriptor/access.h"
#include "src/wire/varint.h"

namespace dynpb::internal {

enum class Shape : uint8_t {
  kExplicit,  // One value, with presence. So are a map entry's key and value.
  kImplicit,  // One value, which is absent whenever it is zero or empty.
  kList,      // The slot points to a `List`.
  kPacked,    // The same, but serialized as one record.
  kMap,       // The slot is a `Map`, and the type is `kMessage`: its entries.
};

// What the binary codec does for a field, as one number to switch on. The type
// in it stands for all that are coded alike: see `DYNPB_CODED_TYPES`.
enum class Op : uint8_t {
  kNone = 0,
  kEndGroup = 5 * 18,  // No field has this one, which follows all that they do.
};
constexpr Op MakeOp(Shape shape, FieldType type) {
  return static_cast<Op>(static_cast<int>(shape) * 18 + static_cast<int>(type));
}
constexpr int Index(Op op) { return static_cast<int>(op); }
// The same type in another shape.
constexpr Op Reshape(Op op, Shape from, Shape to) {
  return static_cast<Op>(static_cast<int>(op) +
                         (static_cast<int>(to) - static_cast<int>(from)) * 18);
}

// The types that ops are made of. Here `kEnum` is a closed enum, and `kString`
// is checked for UTF-8. Numbers come first, since only they can be packed.
// clang-format off
#define DYNPB_CODED_NUMBERS(X)                                  \
  X(kBool) X(kInt32) X(kUint32) X(kInt64) X(kSint32) X(kSint64) \
  X(kEnum) X(kFixed32) X(kFixed64)
#define DYNPB_CODED_TYPES(X) DYNPB_CODED_NUMBERS(X) X(kString) X(kBytes)
// clang-format on

// One field or extension, in one cache line.
struct alignas(64) Field {
  constexpr Field() : page(0), page_words(0) {}

  bool is_list() const {
    return shape == Shape::kList || shape == Shape::kPacked;
  }
  bool is_map() const { return shape == Shape::kMap; }
  bool is_repeated() const { return shape >= Shape::kList; }
  bool is_message() const {
    return type == FieldType::kMessage || type == FieldType::kGroup;
  }
  bool is_string() const {
    return type == FieldType::kString || type == FieldType::kBytes;
  }

  // The layout of the field's messages, or of a map's entries.
  const Layout& child() const {
    const Layout* layout = child_layout.load(std::memory_order_acquire);
    return ABSL_PREDICT_TRUE(layout != nullptr) ? *layout : FindChild();
  }
  const Layout& FindChild() const;

  // The op for a record of this field with another wire type than its tag's:
  // a list of numbers may come packed or not. For all else it is `kNone`.
  Op OtherOp(WireType wire_type) const;

  // Whether this field, a closed enum, declares `number`.
  bool Declares(int32_t number) const {
    if (static_cast<uint32_t>(number) < 64) return small_values >> number & 1;
    return descriptor->enum_type()->FindValue(number) != nullptr;
  }

  uint32_t tag = 0;  // As it is serialized.
  Op op = Op::kNone;
  uint8_t tag_size = 0;
  uint16_t offset = 0;      // Of the slot in its block.
  uint64_t bit = 0;         // In its block's `present`.
  uint64_t other_bits = 0;  // All bits but its own and those of its oneof.
  mutable std::atomic<const Layout*> child_layout{nullptr};
  uint64_t tag_bytes = 0;  // The encoded tag, in the highest `tag_size` bytes.
  const FieldDescriptor* descriptor = nullptr;
  uint64_t small_values = 0;  // The numbers below 64 that an enum declares.

  // The field's block: 0 is the message itself, and from 1 on they are pages of
  // the sparse map. A page takes `page_words` times 8 bytes.
  uint32_t page : 24;
  uint32_t page_words : 8;
  FieldType type = FieldType::kBool;
  Shape shape = Shape::kExplicit;
  uint8_t value_size = 0;  // Of one value: in a list, of one element.
  // Whether a write must consult the sparse map: the field is on a page, or
  // another member of its oneof is.
  bool indirect = false;
};

class Layout : public LayoutHead {
 public:
  static const Layout& Of(const MessageDescriptor& type) {
    return DescriptorAccess::layout(type).Get<Layout>(type);
  }

  // The most bytes that a message takes, or a page of the sparse map.
  static constexpr size_t kMaxSize = 448;

  explicit Layout(const MessageDescriptor& type);

  WellKnown well_known() const { return well_known_; }
  bool is_message_set() const { return is_message_set_; }
  size_t size() const { return size_; }  // Of a message, aligned.

  // The type's own fields by number, then its extensions by number. Bit `i` of
  // a message's `present` is that of `fields()[i]`. A map entry's key is 0 and
  // its value is 1.
  const std::vector<Field>& fields() const { return fields_; }
  size_t IndexOf(const Field& field) const {
    return static_cast<size_t>(&field - fields_.data());
  }

  // Whether `fields()` as a whole is by number, as it is unless an extension
  // has a lower one than a field.
  bool is_in_order() const { return is_in_order_; }

  // False if the type and those inside it are known to hold only numbers.
  bool may_hold_strings() const { return may_hold_strings_; }

  // `field` is a field or an extension of this type.
  const Field& field(const FieldDescriptor& field) const {
    if (field.is_extension()) return *Find(field.number());
    return *declared_[static_cast<size_t>(&field - type().fields().data())];
  }
  // The field or extension with this number, or null.
  const Field* Find(int number) const {
    const Field& guess = Guess(MakeTag(number, WireType::kVarint));
    if (TagNumber(guess.tag) == number && number != 0) return &guess;
    if (static_cast<size_t>(number) < by_low_number_.size()) {
      return by_low_number_[static_cast<size_t>(number)];
    }
    return by_number_.empty() ? nullptr : FindByHash(number);
  }

  // The only direct field that can have this tag. If its `tag` differs, `Find`
  // decides. A place without a field holds one whose op is `kNone`.
  const Field& Guess(uint32_t tag) const {
    return *by_tag_[(tag & tag_mask_) >> 3];
  }

  // What a tag of one byte means, found with no comparison. The op is `kNone`
  // unless the tag ends a group or is valid for a direct field.
  Op OpOfShortTag(uint32_t tag) const { return short_tag_ops_[tag]; }
  const Field* FieldOfShortTag(uint32_t tag) const {
    return short_tag_fields_[tag >> 3];
  }

  // A message whose `present` covers these bits lacks no required field of its
  // own. Any other may: see `MayLackRequired`.
  uint64_t required_bits() const { return required_bits_; }
  const std::vector<const Field*>& required() const { return required_; }

  // Where the JSON layer keeps its tables for the type.
  const Lazy& json_tables() const { return json_tables_; }

 private:
  void IndexFields();
  void IndexShortTags();
  const Field* FindByHash(int number) const;

  std::vector<Field> fields_;
  uint64_t required_bits_ = 0;
  uint32_t size_ = sizeof(Block);
  uint32_t tag_mask_ = 0;
  std::array<Op, 128> short_tag_ops_ = {};
  std::array<const Field*, 16> short_tag_fields_ = {};
  std::vector<const Field*> by_tag_;
  WellKnown well_known_;
  bool is_message_set_;
  bool is_in_order_ = true;
  bool may_hold_strings_;
  Lazy json_tables_;
  std::vector<const Field*> declared_;
  std::vector<const Field*> required_;
  // The fields that are not in `by_tag_`, each in one of these.
  std::vector<const Field*> by_low_number_;
  absl::flat_hash_map<int, const Field*> by_number_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_MESSAGE_LAYOUT_H_
