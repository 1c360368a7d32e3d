// What one-pass transcoding needs to know of a type. A plan is made on the
// type's first use, and is immutable from then on.

#ifndef DYNPB_SRC_JSON_TRANSCODE_PLAN_H_
#define DYNPB_SRC_JSON_TRANSCODE_PLAN_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/base/attributes.h"
#include "absl/base/optimization.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/lazy.h"
#include "src/base/unaligned.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/tables.h"
#include "src/message/layout.h"
#include "src/wire/varint.h"

namespace dynpb::internal::json {

class TypePlan;

// A field's shape and type as one number, which picks the function that
// transcodes it.
enum class Action : uint8_t {};
constexpr Action ActionFor(Shape shape, FieldType type) {
  return static_cast<Action>(static_cast<size_t>(type) << 3 |
                             static_cast<size_t>(shape));
}
constexpr size_t Index(Action action) { return static_cast<size_t>(action); }
inline constexpr size_t kActionCount =
    Index(ActionFor(Shape::kMap, FieldType::kSint64)) + 1;

// The one mark that no field has. It says that a message's fields need sorting.
inline constexpr uint64_t kDisorderMark = uint64_t{1} << 63;

// A field under one of its two names, in one cache line.
struct alignas(64) FieldPlan {
  static constexpr size_t kLongestKey = 30;
  // The `key_size` of a key that is long, has an escape, or does not always
  // stand for this field. Only `MessageTables` knows those.
  static constexpr uint8_t kOddKey = UINT8_MAX;

  // The key, and then bytes that mean nothing.
  Chunk key_chunk() const { return Chunk(reinterpret_cast<const char*>(this)); }
  // Whether the key and its colon are at the start of `text`.
  bool HasKey(const Chunk& text) const {
    return CountBefore(text.DifferFrom(key_chunk())) >= key_size;
  }

  // For a message, a group or a map, and for an enum.
  const TypePlan& child() const { return Resolved<TypePlan>(); }
  const EnumTables& enum_tables() const { return Resolved<EnumTables>(); }

  // The quoted name and a colon.
  char key[kLongestKey] = {};
  uint16_t rank = 0;  // How many fields of the type have a lower number.

  char tag[kMaxTagBytes] = {};  // As it is serialized.
  uint8_t tag_size = 0;
  uint8_t key_size = kOddKey;
  Action action = {};

  // A bit that stands for the field's oneof, or for the field itself if it is
  // required. Most fields have none.
  uint64_t mark = 0;
  const Field* field = nullptr;
  mutable std::atomic<const LazyValue*> resolved{nullptr};

 private:
  template <typename T>
  const T& Resolved() const {
    const LazyValue* value = resolved.load(std::memory_order_acquire);
    if (ABSL_PREDICT_FALSE(value == nullptr)) value = Resolve();
    return static_cast<const T&>(*value);
  }
  ABSL_ATTRIBUTE_COLD const LazyValue* Resolve() const;
};

class TypePlan : public LazyValue {
 public:
  // What the type's JSON is like.
  enum class Form : uint8_t {
    kObject,
    kWellKnown,
    // Only the general path knows the rules of a MessageSet, of a map's entry
    // outside its map, and of a type that is too large for a plan.
    kUnsupported,
  };

  static const TypePlan& Of(const Layout& layout) {
    return MessageTables::Of(layout).plan().Get<TypePlan>(layout);
  }

  explicit TypePlan(const Layout& layout);

  const Layout& layout() const { return layout_; }
  Form form() const { return form_; }
  uint64_t required_marks() const { return required_marks_; }

  // At least what the general path allocates for a message, beyond what it does
  // for each byte of input.
  int64_t message_cost() const { return message_cost_; }

  // The fields and extensions by rank, and then a blank one, whose action is 0.
  size_t field_count() const { return field_count_; }
  const FieldPlan* fields(bool use_proto_names = false) const {
    return by_naming_[use_proto_names ? 1 : 0].fields;
  }
  size_t RankOf(const Field& field) const {
    return ranks_[layout_.IndexOf(field)];
  }

  // These give the only field whose tag can be the one or two bytes, or a blank
  // one. The caller compares the tag.
  class ShortTags {
   public:
    const FieldPlan& Guess(char tag) const { return *fields_[tag >> 3 & 15]; }

   private:
    friend TypePlan;
    std::array<const FieldPlan*, 16> fields_;
  };
  const ShortTags& short_tags(bool use_proto_names = false) const {
    return by_naming_[use_proto_names ? 1 : 0].short_tags;
  }
  size_t GuessRank(uint16_t tag) const {
    return by_long_tag_[((tag & 0x7f) >> 3 | tag >> 8 << 4) & long_tag_mask_];
  }

  // The field whose JSON name or proto name stands in quotes at `p`, in padded
  // text. Moves `p` past the name. It returns null for an odd key, and for a
  // few others.
  ABSL_ATTRIBUTE_ALWAYS_INLINE const FieldPlan* GuessKey(const char*& p) const {
    const Chunk text(p);
    const size_t size = QuotedSize(text);
    const FieldPlan& field = fields()[by_key_[HashKey(p, size)]];
    if (ABSL_PREDICT_FALSE(CountBefore(text.DifferFrom(field.key_chunk())) + 1 <
                           field.key_size)) {
      return nullptr;
    }
    p += size;
    return &field;
  }

 private:
  struct Naming {
    const FieldPlan* fields = nullptr;
    ShortTags short_tags;
  };

  // From 2 to one more than any key in the table has.
  static size_t QuotedSize(const Chunk& text) {
    constexpr uint32_t kTooLong = uint32_t{1} << (FieldPlan::kLongestKey - 1);
    return static_cast<size_t>(
               __builtin_ctz((text.Quotes() & ~1U) | kTooLong)) +
           1;
  }
  // Goes by the first seven characters, the last and the size.
  size_t HashKey(const char* p, size_t size) const {
    static constexpr char kOnesThenZeros[2 * Chunk::kSize + 1] =
        "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"
        "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff";
    const uint64_t head = Load<uint64_t>(p) &
                          Load<uint64_t>(kOnesThenZeros + Chunk::kSize - size);
    const uint64_t last = static_cast<uint8_t>(p[size - 2]);
    return (head + (last << 20) + size) * key_multiplier_ >> key_shift_;
  }

  void AddFields();
  void AddMarks();
  void IndexTags();
  void IndexKeys();
  size_t FillKeyTable(const std::vector<uint16_t>& keys);

  uint64_t required_marks_ = 0;
  int64_t message_cost_;
  uint64_t key_multiplier_ = 0;
  uint8_t key_shift_ = 0;
  Form form_;
  uint16_t long_tag_mask_ = 0;
  std::vector<uint16_t> by_key_;  // Indexes of `fields_`.
  std::array<Naming, 2> by_naming_ = {};
  std::vector<uint16_t> by_long_tag_;  // Ranks.

  const Layout& layout_;
  size_t field_count_;
  std::vector<FieldPlan> fields_;  // Under JSON names, then under proto names.
  std::vector<uint16_t> ranks_;    // In the layout's order.
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_PLAN_H_
