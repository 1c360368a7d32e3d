#include "src/codec/parse_state.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <string>

#include "src/base/status.h"
#include "src/codec/message_set.h"
#include "src/message/arena_budget.h"
#include "src/message/map_storage.h"
#include "src/message/required.h"
#include "src/message/slots.h"
#include "src/wire/record.h"

namespace dynpb::internal {

struct ParseState::Incomplete {
  const Layout* layout;
  const Block* message;
  const Incomplete* earlier;
};

MemoryBudget ParseState::Budget() const {
  const auto input_size = static_cast<size_t>(input_end_ - input_start_);
  MemoryBudget budget =
      budget_ != nullptr ? *budget_ : MemoryBudget(options_.limits, input_size);
  budget.Record(taken());
  return budget;
}

bool ParseState::WithinBudget(size_t size) {
  if (Budget().Allows(size)) return true;
  exceeded_ = Limit::kMemory;
  return false;
}

// What the rest of the input is likely to need, besides its windows: as much
// for each byte as so far.
size_t ParseState::ExpectedNeed() const {
  // A small sample says little, so it is mixed with a guess, and it is trusted
  // only for a few times its own length.
  constexpr size_t kSample = 128;
  constexpr size_t kMostPerByte = 8;
  // For a huge message, growing step by step costs next to nothing.
  constexpr size_t kLongestOutlook = size_t{256} << 10;
  const auto read = static_cast<size_t>(cursor_.p - input_start_);
  const size_t outlook = std::min({static_cast<size_t>(input_end_ - cursor_.p),
                                   2 * read + 8 * kSample, kLongestOutlook});
  const size_t needed = std::min(taken() - copied_, read * kMostPerByte);
  return outlook * (needed + kSample / 2) / (read + kSample);
}

bool ParseState::Grow(size_t size) {
  if (!WithinBudget(size)) return false;
  MemoryBudget budget = Budget();
  const ArenaBudget within_budget(arena_, budget);
  arena_.Expect(size + ExpectedNeed());
  arena_.MakeRoom(size);
  return true;
}

size_t ParseState::WindowSize(std::string_view text) {
  // The rest of a request is copied at once. In longer input, the windows grow
  // while strings follow one another.
  constexpr size_t kSmallest = 512;
  const auto rest = static_cast<size_t>(input_end_ - text.data());
  if (rest <= kLargestWindow) return rest;
  const bool dense = text.data() - window_end_ < 64;
  window_size_ = dense ? std::clamp(window_size_ * 4, kSmallest, kLargestWindow)
                       : kSmallest;
  return std::max(text.size(), window_size_);
}

bool ParseState::GrowFrames() {
  if (DepthLeft() == 0) {
    exceeded_ = Limit::kDepth;
    return false;
  }
  const auto depth = static_cast<size_t>(last_frame_ - frames_);
  const size_t count =
      std::min(depth * 2, static_cast<size_t>(max_frames_)) + 1;
  if (!MakeRoom(count * sizeof(Frame))) return false;
  Frame* moved = ArenaAllocator<Frame>(&arena_).allocate(count);
  std::memcpy(moved, frames_, (depth + 1) * sizeof(Frame));
  frames_ = moved;
  last_frame_ = moved + count - 1;
  cursor_.top = moved + depth;
  return true;
}

bool ParseState::NoteIfIncomplete(const Layout& layout, Block& message) {
  if (options_.allow_partial || !StillLacksRequired(layout, message)) {
    return true;
  }
  if (!MakeRoom(sizeof(Incomplete))) return false;
  incomplete_ = new (arena_.Allocate(sizeof(Incomplete)))
      Incomplete{&layout, &message, incomplete_};
  return true;
}

bool ParseState::AnyStillIncomplete() const {
  for (const Incomplete* at = incomplete_; at != nullptr; at = at->earlier) {
    if (MayLackRequired(*at->layout, *at->message)) return true;
  }
  return false;
}

List* ParseState::Reserve(Block& block, const Field& field, size_t more) {
  if (!MakeRoom(ReserveCostIn(block, field, more))) return nullptr;
  List* list = ReserveList(block, field, more, arena_);
  if (list == nullptr) exceeded_ = Limit::kListSize;
  return list;
}

bool ParseState::AddUnknown(Block& message, std::string_view records) {
  if (options_.discard_unknown_fields) return true;
  if (!MakeRoom(AppendUnknownCost(message, records.size()))) return false;
  if (AppendUnknownFields(message, records, arena_)) return true;
  exceeded_ = Limit::kListSize;
  return false;
}

const char* ParseState::SkipUnknown(uint32_t tag, const char* at) {
  const auto [p, message, end, layout, top] = cursor_;
  const char* next = SkipValue(tag, at, end);
  if (ABSL_PREDICT_FALSE(next == nullptr || TagNumber(tag) == 0)) {
    Record group;
    const Scan scan = ScanRecord(p, end, DepthLeft(), &group);
    if (!scan.ok() || zero_type_id_ != nullptr) return nullptr;
    next = scan.at;
  }
  // Whatever stops this, the loop meets again for itself.
  while (next != end && (at = ReadVarint32(next, end, &tag)) != nullptr &&
         TagNumber(tag) != 0 && layout->Find(TagNumber(tag)) == nullptr &&
         (at = SkipValue(tag, at, end)) != nullptr) {
    next = at;
  }
  if (options_.discard_unknown_fields) return next;

  const std::string_view records(p, static_cast<size_t>(next - p));
  if (!UnknownFields(*message).empty()) {
    return AddUnknown(*message, records) ? next : nullptr;
  }
  if (!(IsInWindow(records) || CopyWindow(records)) ||
      !MakeRoom(sizeof(Extras))) {
    return nullptr;
  }
  BorrowUnknownFields(*message, StableCopy(records), arena_);
  return next;
}

bool ParseState::ReadEnumRun(std::string_view run, Block& block,
                             const Field& field) {
  List& list = ListIn(block.at(field.offset));
  if (list.size == 0) block.present &= ~field.bit;
  const char* end = run.data() + run.size();
  for (const char* p = run.data(); p != end;) {
    uint64_t value = 0;
    p = ReadVarint(p, end, &value);
    if (field.Declares(static_cast<int32_t>(value))) {
      list.data<int32_t>()[list.size++] = static_cast<int32_t>(value);
      block.present |= field.bit;
      continue;
    }
    char record[kMaxTagBytes + kMaxVarintBytes];
    const uint32_t tag = MakeTag(TagNumber(field.tag), WireType::kVarint);
    const char* stop = WriteVarint(value, WriteVarint(tag, record));
    if (!AddUnknown(*cursor_.message,
                    {record, static_cast<size_t>(stop - record)})) {
      return false;
    }
  }
  return true;
}

bool ParseState::FinishEntry() {
  const Frame& frame = *cursor_.top;
  Block& entry = *cursor_.message;
  const Field& value = ValueField(*frame.field);
  if ((entry.present & value.bit) != 0) {
    if (DescriptorAccess::is_closed_enum(*value.descriptor) &&
        !value.Declares(Load<int32_t>(entry.at(value.offset)))) {
      const auto size = static_cast<size_t>(cursor_.p - frame.record);
      return AddUnknown(*frame.message, {frame.record, size});
    }
  } else if (value.is_message()) {
    // The default is an empty message, which every writer counts as a level.
    if (DepthLeft() == 0) {
      exceeded_ = Limit::kDepth;
      return false;
    }
    if (!MakeRoom(value.child().size())) return false;
    Block& empty = MutableMessage(entry, value, arena_);
    if (!NoteIfIncomplete(value.child(), empty)) return false;
  }
  if (!MakeRoom(PutCost(*frame.message, *frame.field))) return false;
  if (PutEntry(*frame.message, *frame.field, entry, arena_) != Put::kFull) {
    return true;
  }
  exceeded_ = Limit::kListSize;
  return false;
}

void ParseState::FinishLoneEntry(const Layout& layout, Block& entry) {
  const Field& value = layout.fields()[1];
  if (!DescriptorAccess::is_closed_enum(*value.descriptor)) return;
  const auto number = GetOrZero<int32_t>(entry, value);
  if (value.Declares(number)) return;
  ClearField(entry, value);
  std::string record;
  RecordWriter(&record).Varint(2, static_cast<uint64_t>(number));
  AddUnknown(entry, record);
}

SetItem ParseState::FindSetItem() {
  Record item;
  const Scan scan = ScanRecord(cursor_.p, cursor_.end, DepthLeft(), &item);
  if (!scan.ok()) return {};
  const SetItemParts parts = SplitSetItem(item.payload, options_.limits);
  zero_type_id_ = parts.zero_type_id;
  if (zero_type_id_ != nullptr || !parts.type_id || !parts.payload) return {};
  return {cursor_.layout->Find(*parts.type_id), *parts.payload, scan.at};
}

}  // namespace dynpb::internal
