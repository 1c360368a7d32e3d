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
#include "absl/numeric/bits.h"
#include "dynpb/descriptor.h"
#include "dynpb/internal/lazy.h"
#include "src/base/unaligned.h"
#include "src/json/scan/chunk.h"
#include "src/json/scan/escape.h"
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
  // Tells a wrong guess much sooner than `HasKey` does.
  bool MayHaveKey(const char* text) const {
    return Load<uint32_t>(text) == Load<uint32_t>(key);
  }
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

class alignas(64) TypePlan : public LazyValue {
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
  bool HasRequired(uint64_t marks) const {
    return (required_marks_ & ~marks) == 0;
  }

  // At least what the general path allocates for a message, beyond what it does
  // for each byte of input.
  int64_t message_cost() const { return message_cost_; }

  // The fields and extensions by rank, and then a blank one, whose action is 0.
  size_t field_count() const { return field_count_; }
  const FieldPlan* fields(bool use_proto_names = false) const {
    return by_naming_[use_proto_names ? 1 : 0];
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
    return short_tags_[use_proto_names ? 1 : 0];
  }
  size_t GuessRank(uint16_t tag) const {
    return by_long_tag_[((tag & 0x7f) >> 3 | tag >> 8 << 4) & long_tag_mask_];
  }

  // The field whose JSON name or proto name stands in quotes at `p`, in padded
  // text. Moves `p` past the name. It returns null for an odd key, and for a
  // few others.
  ABSL_ATTRIBUTE_ALWAYS_INLINE const FieldPlan* GuessKey(const char*& p) const {
    const Chunk text(p);
    const FieldPlan& field = fields()[by_key_[HashKey(p)]];
    if (ABSL_PREDICT_FALSE(CountBefore(text.DifferFrom(field.key_chunk())) + 1 <
                           field.key_size)) {
      return nullptr;
    }
    p += field.key_size - 1;
    return &field;
  }

 private:
  // Goes by the first 16 characters after the quote at `p`. Plain arithmetic
  // finds where they end sooner than a `Chunk` would.
  size_t HashKey(const char* p) const {
    // The lowest bit is in the first byte that is a quote, or is not ASCII.
    const auto stops = [](uint64_t word) {
      return ((word ^ kEachByte * '"') - kEachByte) & kHighBits;
    };
    const auto up_to_stop = [&](uint64_t word) {
      return word & (stops(word) ^ (stops(word) - 1));
    };
    const auto first = Load<uint64_t>(p + 1);
    const auto second = Load<uint64_t>(p + 9);
    const uint64_t goes_on = stops(first) == 0 ? 1 : 0;
    const uint64_t rest = absl::rotl(up_to_stop(second) & (0 - goes_on), 7);
    return (up_to_stop(first) + rest) * key_multiplier_ >> key_shift_;
  }

  void AddFields();
  void AddMarks();
  void IndexTags();
  void IndexKeys();
  size_t FillKeyTable(const std::vector<uint16_t>& keys);

  // What each message needs comes first, in one cache line.
  uint64_t required_marks_ = 0;
  uint64_t key_multiplier_ = 0;
  int32_t message_cost_;
  uint8_t key_shift_ = 0;
  Form form_;
  uint16_t long_tag_mask_ = 0;
  std::array<const FieldPlan*, 2> by_naming_ = {};
  std::vector<uint16_t> by_key_;  // Indexes of `fields_`.
  std::array<ShortTags, 2> short_tags_ = {};
  std::vector<uint16_t> by_long_tag_;  // Ranks.

  const Layout& layout_;
  size_t field_count_;
  std::vector<FieldPlan> fields_;  // Under JSON names, then under proto names.
  std::vector<uint16_t> ranks_;    // In the layout's order.
};

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_TRANSCODE_PLAN_H_
