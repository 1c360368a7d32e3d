#include "src/json/transcode/plan.h"

#include <algorithm>
#include <numeric>

#include "absl/numeric/bits.h"
#include "absl/types/span.h"

namespace dynpb::internal::json {
namespace {

static_assert(sizeof(FieldPlan) == 64);

// So that an index of a field under either name has 16 bits.
constexpr size_t kMostFields = UINT16_MAX / 2 - 1;

TypePlan::Form FormOf(const Layout& layout) {
  if (layout.is_message_set() || layout.type().is_map_entry() ||
      layout.fields().size() > kMostFields) {
    return TypePlan::Form::kUnsupported;
  }
  return layout.well_known() == WellKnown::kNone ? TypePlan::Form::kObject
                                                 : TypePlan::Form::kWellKnown;
}

int32_t MessageCost(const Layout& layout) {
  constexpr size_t kForEntry = 128;  // Its share of the map's index.
  constexpr size_t kForSparseMap = 512;
  constexpr size_t kForSparseField = 64;
  const auto sparse = static_cast<size_t>(
      std::count_if(layout.fields().begin(), layout.fields().end(),
                    [](const Field& field) { return field.page != 0; }));
  return static_cast<int32_t>(
      layout.size() + (layout.type().is_map_entry() ? kForEntry : 0) +
      (sparse == 0 ? 0 : kForSparseMap + sparse * kForSparseField));
}

void Describe(const Field& field, FieldPlan& plan) {
  plan.field = &field;
  plan.action = ActionFor(field.shape, field.type);
  plan.tag_size =
      static_cast<uint8_t>(WriteVarint(field.tag, plan.tag) - plan.tag);
}

void AddKey(const MessageTables& tables, const Snippet& key, FieldPlan& plan) {
  if (key.size() > FieldPlan::kLongestKey) return;
  const std::string_view name = key.start().substr(1, key.size() - 3);
  if (name.find('\\') == std::string_view::npos && name != "@type" &&
      tables.Find(name) == plan.field) {
    plan.key_size =
        static_cast<uint8_t>(key.start().copy(plan.key, key.size()));
  }
}

}  // namespace

const LazyValue* FieldPlan::Resolve() const {
  const LazyValue* value = nullptr;
  if (field->is_message()) {
    value = &TypePlan::Of(field->child());
  } else {
    value = &EnumTables::Of(*field);
  }
  resolved.store(value, std::memory_order_release);
  return value;
}

TypePlan::TypePlan(const Layout& layout)
    : message_cost_(MessageCost(layout)),
      form_(FormOf(layout)),
      layout_(layout),
      field_count_(layout.fields().size()) {
  // The plan of a map's entry serves the map.
  if (form_ == Form::kUnsupported && !layout.type().is_map_entry()) return;
  AddFields();
  AddMarks();
  IndexTags();
  IndexKeys();
}

void TypePlan::AddFields() {
  const std::vector<Field>& fields = layout_.fields();
  std::vector<size_t> by_number(field_count_);
  std::iota(by_number.begin(), by_number.end(), 0);
  std::sort(by_number.begin(), by_number.end(), [&](size_t a, size_t b) {
    return fields[a].descriptor->number() < fields[b].descriptor->number();
  });
  fields_ = std::vector<FieldPlan>(2 * (field_count_ + 1));
  by_naming_[0] = &fields_[0];
  by_naming_[1] = &fields_[field_count_ + 1];
  ranks_.resize(field_count_);
  const MessageTables& tables = MessageTables::Of(layout_);
  for (size_t rank = 0; rank < field_count_; ++rank) {
    const size_t index = by_number[rank];
    ranks_[index] = static_cast<uint16_t>(rank);
    for (const bool proto_name : {false, true}) {
      FieldPlan& plan = fields_[rank + (proto_name ? field_count_ + 1 : 0)];
      plan.rank = ranks_[index];
      Describe(fields[index], plan);
      AddKey(tables, tables.keys(proto_name)[index], plan);
    }
  }
}

void TypePlan::IndexTags() {
  const absl::Span<const FieldPlan> all(fields(), field_count_);
  size_t highest = 0;  // Of the numbers whose tags have two bytes.
  for (size_t naming = 0; naming < by_naming_.size(); ++naming) {
    auto& by_number = short_tags_[naming].fields_;
    by_number.fill(&by_naming_[naming][field_count_]);
    for (const FieldPlan& plan : all) {
      const auto number = static_cast<size_t>(TagNumber(plan.field->tag));
      if (plan.tag_size == 1)
        by_number[number] = &by_naming_[naming][plan.rank];
      if (plan.tag_size == 2) highest = number;
    }
  }
  // So that a type of few fields with high numbers takes little memory.
  const size_t size = absl::bit_ceil(std::min(highest + 1, 16 * field_count_));
  by_long_tag_.assign(size, static_cast<uint16_t>(field_count_));
  long_tag_mask_ = static_cast<uint16_t>(size - 1);
  for (const FieldPlan& plan : all) {
    if (plan.tag_size != 2) continue;
    by_long_tag_[static_cast<size_t>(TagNumber(plan.field->tag)) % size] =
        plan.rank;
  }
}

void TypePlan::AddMarks() {
  uint64_t next = 1;
  const auto mark = [&](const Field& field) {
    fields_[RankOf(field)].mark = next;
    fields_[RankOf(field) + field_count_ + 1].mark = next;
  };
  const auto use_up_mark = [&] {
    if (next == kDisorderMark) form_ = Form::kUnsupported;
    next <<= 1;
  };
  for (const Field* field : layout_.required()) {
    required_marks_ |= next;
    mark(*field);
    use_up_mark();
  }
  for (const OneofDescriptor& oneof : layout_.type().oneofs()) {
    if (oneof.fields().size() == 1) continue;
    for (const FieldDescriptor& field : oneof.fields()) {
      mark(layout_.field(field));
    }
    use_up_mark();
  }
}

// Each key has one place. A few multipliers are tried for one that gives no two
// keys the same, and a key that loses its place is only found more slowly.
void TypePlan::IndexKeys() {
  std::vector<uint16_t> keys;
  for (size_t i = 0; i < fields_.size(); ++i) {
    const FieldPlan& plan = fields_[i];
    const bool is_repeat =
        i > field_count_ && fields_[plan.rank].HasKey(plan.key_chunk());
    if (plan.key_size != FieldPlan::kOddKey && !is_repeat)
      keys.push_back(static_cast<uint16_t>(i));
  }
  const auto bits = static_cast<int>(absl::bit_width(keys.size())) + 2;
  key_shift_ = static_cast<uint8_t>(64 - bits);
  by_key_.resize(size_t{1} << bits);

  constexpr int kAttempts = 64;
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t best = key_multiplier_ = kGoldenRatio;
  size_t fewest_lost = SIZE_MAX;
  for (int i = 0; i < kAttempts && fewest_lost != 0; ++i) {
    if (const size_t lost = FillKeyTable(keys); lost < fewest_lost) {
      fewest_lost = lost;
      best = key_multiplier_;
    }
    key_multiplier_ *= kGoldenRatio;
  }
  key_multiplier_ = best;
  FillKeyTable(keys);
}

// Returns how many keys found their place taken.
size_t TypePlan::FillKeyTable(const std::vector<uint16_t>& keys) {
  const auto empty = static_cast<uint16_t>(fields_.size() - 1);
  std::fill(by_key_.begin(), by_key_.end(), empty);
  size_t lost = 0;
  for (const uint16_t index : keys) {
    const FieldPlan& plan = fields_[index];
    uint16_t& place = by_key_[HashKey(plan.key)];
    if (place == empty) {
      place = index;
    } else {
      ++lost;
    }
  }
  return lost;
}

}  // namespace dynpb::internal::json
