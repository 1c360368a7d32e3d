#include "src/codec/parse_state.h"

#include <algorithm>
#include <string>

#include "src/base/status.h"
#include "src/codec/message_set.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"
#include "src/wire/record.h"

namespace dynpb::internal {

void ParseState::CopyWindow(std::string_view text) {
  constexpr size_t kWindow = 512;
  const auto rest = static_cast<size_t>(readable_end() - text.data());
  const size_t size = std::min(rest, std::max(text.size(), kWindow));
  const std::string_view copy = arena_.Copy({text.data(), size});
  window_end_ = text.data() + size;
  window_shift_ = reinterpret_cast<uintptr_t>(copy.data()) -
                  reinterpret_cast<uintptr_t>(text.data());
}

Frame* ParseState::GrowFrames() {
  const auto depth = static_cast<size_t>(last_frame_ - frames_);
  if (DepthLeft(last_frame_) == 0) {
    exceeded_ = Limit::kDepth;
    return nullptr;
  }
  if (many_frames_.empty()) many_frames_.assign(frames_, last_frame_ + 1);
  many_frames_.resize(std::min(depth * 2, static_cast<size_t>(max_frames_)) +
                      1);
  frames_ = many_frames_.data();
  last_frame_ = &many_frames_.back();
  return frames_ + depth;
}

List* ParseState::Reserve(Block& block, const Field& field, size_t more) {
  if (!WithinBudget(more * field.value_size)) return nullptr;
  List* list = ReserveList(block, field, more, arena_);
  if (list == nullptr) exceeded_ = Limit::kListSize;
  return list;
}

bool ParseState::AddUnknown(Block& message, std::string_view records) {
  if (options_.discard_unknown_fields) return true;
  if (!WithinBudget(records.size())) return false;
  if (AppendUnknownFields(message, records, arena_)) return true;
  exceeded_ = Limit::kListSize;
  return false;
}

const char* ParseState::SkipUnknown(const char* p, uint32_t tag, const char* at,
                                    const char* end, Block& message,
                                    const Layout& layout, const Frame* top) {
  const char* next = SkipValue(tag, at, end);
  if (ABSL_PREDICT_FALSE(next == nullptr || TagNumber(tag) == 0)) {
    Record group;
    const Scan scan = ScanRecord(p, end, DepthLeft(top), &group);
    if (!scan.ok() || zero_type_id_ != nullptr) return nullptr;
    next = scan.at;
  }
  // Whatever stops this, the loop meets again for itself.
  while (next != end && (at = ReadVarint32(next, end, &tag)) != nullptr &&
         TagNumber(tag) != 0 && layout.Find(TagNumber(tag)) == nullptr &&
         (at = SkipValue(tag, at, end)) != nullptr) {
    next = at;
  }
  if (options_.discard_unknown_fields) return next;

  const std::string_view records(p, static_cast<size_t>(next - p));
  if (!UnknownFields(message).empty()) {
    return AddUnknown(message, records) ? next : nullptr;
  }
  if (!WithinBudget(0)) return nullptr;
  BorrowUnknownFields(message, {StableCopy(records), records.size()}, arena_);
  return next;
}

bool ParseState::ReadEnumRun(std::string_view run, Block& message,
                             const Field& field, List& list) {
  const char* end = run.data() + run.size();
  for (const char* p = run.data(); p != end;) {
    uint64_t value = 0;
    p = ReadVarint(p, end, &value);
    if (field.Declares(static_cast<int32_t>(value))) {
      list.data<int32_t>()[list.size++] = static_cast<int32_t>(value);
      continue;
    }
    char record[kMaxTagBytes + kMaxVarintBytes];
    const uint32_t tag = MakeTag(TagNumber(field.tag), WireType::kVarint);
    const char* stop = WriteVarint(value, WriteVarint(tag, record));
    if (!AddUnknown(message, {record, static_cast<size_t>(stop - record)})) {
      return false;
    }
  }
  return true;
}

bool ParseState::FinishEntry(const Frame& frame, Block& entry,
                             const char* end) {
  const Field& value = ValueField(*frame.field);
  if ((entry.present & value.bit) == 0) {
    if (value.is_message()) NoteMissing(value.child().required_bits());
  } else if (value.type == FieldType::kEnum &&
             DescriptorAccess::is_closed_enum(*value.descriptor) &&
             !value.Declares(Load<int32_t>(entry.at(value.offset)))) {
    return AddUnknown(*frame.message,
                      {frame.record, static_cast<size_t>(end - frame.record)});
  }
  if (PutEntry(*frame.message, *frame.field, entry, arena_) == Put::kFull) {
    exceeded_ = Limit::kListSize;
    return false;
  }
  return WithinBudget(0);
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

SetItem ParseState::FindSetItem(const char* p, const char* end,
                                const Layout& layout, const Frame* top) {
  Record item;
  const Scan scan = ScanRecord(p, end, DepthLeft(top), &item);
  if (!scan.ok()) return {};
  const SetItemParts parts = SplitSetItem(item.payload, options_.limits);
  zero_type_id_ = parts.zero_type_id;
  if (zero_type_id_ != nullptr || !parts.type_id || !parts.payload) return {};
  return {layout.Find(*parts.type_id), *parts.payload, scan.at};
}

}  // namespace dynpb::internal
