#include "src/protoscope/overrides.h"

#include <cstdint>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "src/base/hash_table.h"
#include "src/base/memory_budget.h"
#include "src/descriptor/name_map.h"
#include "src/message/type_traits.h"
#include "src/protoscope/schema_match.h"

namespace dynpb::internal {
namespace {

struct MergedMessage;

// One place for a value: a singular field, a oneof, or one key of a map.
struct Slot {
  const FieldDescriptor* field = nullptr;
  std::vector<const char*> records;  // Several only for a message in pieces.
  std::unique_ptr<MergedMessage> message;
};

// The field or the oneof, then a map's key as a number or a string.
using SlotKey = std::tuple<const void*, uint64_t, std::string_view>;

struct SlotHash {
  size_t operator()(const SlotKey& key) const {
    const auto& [owner, number, text] = key;
    return SchemaHash()(std::pair(owner, static_cast<int64_t>(number))) ^
           NameHash()(text);
  }
};

struct MergedMessage {
  HashMap<SlotKey, Slot, SlotHash> slots;
};

// With the room that their tables leave as they grow.
constexpr size_t kSlotCost = 3 * (sizeof(SlotKey) + sizeof(Slot));
constexpr size_t kRecordCost = 8 * sizeof(const char*);

// Spellings that a parser takes for the same key give the same number.
uint64_t KeyBits(FieldType type, uint64_t value) {
  if (type == FieldType::kBool) return value != 0;
  const bool narrow = type == FieldType::kInt32 || type == FieldType::kUint32 ||
                      type == FieldType::kSint32;
  return narrow ? static_cast<uint32_t>(value) : value;
}

SlotKey KeyOf(const FieldDescriptor& field, const Record& record) {
  if (field.containing_oneof() != nullptr)
    return {field.containing_oneof(), 0, ""};
  SlotKey key = {&field, 0, ""};
  if (!field.is_map()) return key;
  const FieldType type = field.message_type()->fields()[0].type();
  RecordReader reader(record.payload);
  for (Record part; reader.Next(&part);) {
    if (part.number == 1 && part.type == WireTypeOf(type)) {
      key = {&field, KeyBits(type, part.value), part.payload};
    }
  }
  return key;
}

class OverrideFinder {
 public:
  explicit OverrideFinder(const MemoryBudget& budget) : budget_(budget) {}

  // Visits records up to `end`, a fault or an end-group tag, and returns the
  // position after them.
  const char* Visit(const char* p, const char* end,
                    const MessageDescriptor& type, int depth_left,
                    MergedMessage* merged) {
    while (p < end && !is_exhausted_) {
      Record record;
      Scan scan = ScanFlatRecord(p, end, &record);
      if (!scan.ok()) return end;
      if (record.type == WireType::kEndGroup) return scan.at;
      const SchemaMatch match = MatchRecord(type, record);
      if (match.known()) {
        p = VisitField(*match.field, record, end, depth_left, merged);
        continue;
      }
      scan = ScanRecord(p, end, depth_left, &record);
      p = scan.ok() ? scan.at : end;
    }
    return end;
  }

  absl::StatusOr<Overrides> Finish() && {
    if (is_exhausted_) return budget_.Exceeded();
    return std::move(overrides_);
  }

 private:
  const char* VisitField(const FieldDescriptor& field, const Record& record,
                         const char* end, int depth_left,
                         MergedMessage* merged) {
    MergedMessage* inner = Occupy(field, record, merged);
    // The slots within an element of a list end with it.
    MergedMessage element;
    const absl::Cleanup refund = [this, ends = inner == nullptr,
                                  before = in_slots_] {
      if (ends) budget_.Refund(std::exchange(in_slots_, before) - before);
    };
    if (inner == nullptr) inner = &element;
    const char* next = record.bytes.data() + record.bytes.size();
    const MessageDescriptor* type = field.message_type();
    if (record.type == WireType::kStartGroup) {
      return depth_left > 0 ? Visit(next, end, *type, depth_left - 1, inner)
                            : end;
    }
    if (type != nullptr && depth_left > 0) {
      Visit(record.payload.data(), next, *type, depth_left - 1, inner);
    }
    return next;
  }

  // Puts `record` in its slot. Returns the message that it merges into, if any.
  MergedMessage* Occupy(const FieldDescriptor& field, const Record& record,
                        MergedMessage* merged) {
    if (field.is_repeated() && !field.is_map()) return nullptr;
    const SlotKey key = KeyOf(field, record);
    const bool is_new = !merged->slots.contains(key);
    is_exhausted_ = !budget_.Charge(is_new ? kSlotCost : kRecordCost);
    if (is_exhausted_) return nullptr;
    if (is_new) in_slots_ += kSlotCost;
    Slot& slot = merged->slots[key];
    const bool merges = field.message_type() != nullptr && !field.is_map();
    if (!merges || slot.field != &field) {
      for (const char* earlier : slot.records) {
        overrides_[earlier] = record.bytes.data();
      }
      slot = {&field, {}, merges ? std::make_unique<MergedMessage>() : nullptr};
    }
    slot.records.push_back(record.bytes.data());
    return slot.message.get();
  }

  MemoryBudget budget_;
  size_t in_slots_ = 0;  // Of what has been charged.
  bool is_exhausted_ = false;
  Overrides overrides_;
};

}  // namespace

absl::StatusOr<Overrides> FindOverrides(std::string_view message,
                                        const MessageDescriptor& type,
                                        const Limits& limits) {
  OverrideFinder finder(MemoryBudget(limits, message.size()));
  MergedMessage merged;
  finder.Visit(message.data(), message.data() + message.size(), type,
               limits.max_depth, &merged);
  return std::move(finder).Finish();
}

}  // namespace dynpb::internal
