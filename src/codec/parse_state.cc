#include "src/codec/parse_state.h"

#include <algorithm>
#include <optional>

#include "src/codec/message_set.h"
#include "src/message/map_storage.h"
#include "src/message/slots.h"
#include "src/wire/errors.h"
#include "src/wire/record.h"

namespace dynpb::internal {

ParseState::ParseState(std::string_view input, Arena& arena,
                       const ParseOptions& options, int depth)
    : arena_(arena),
      max_frames_(std::max(options.limits.max_depth, depth) - depth),
      input_(input),
      options_(options),
      used_at_start_(arena.used()),
      budget_(MemoryBudget(options.limits, input.size())) {
  frames_ = few_frames_.data();
  frames_->nesting = Nesting::kOutermost;
  last_frame_ = frames_ + std::min(max_frames_, Limits().max_depth);
}

std::string_view ParseState::PrepareInput() {
  // Messages take at least twice their wire size. A huge input may well be one
  // long string, so there the arena is left to find its own size.
  constexpr size_t kLargestGuess = size_t{16} << 20;
  arena_.Expect(std::min(input_.size() * 2, kLargestGuess));
  if (!options_.alias_input) input_ = arena_.Copy(input_);
  readable_end_ = input_.data() + input_.size();
  return input_;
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

bool ParseState::WithinBudget(size_t size) {
  if (arena_.used() - used_at_start_ + size <= budget_) return true;
  exceeded_ = Limit::kMemory;
  return false;
}

List* ParseState::Reserve(Block& block, const Field& field, size_t more) {
  if (!WithinBudget(more * field.value_size)) return nullptr;
  List* list = ReserveList(block, field, more, arena_);
  if (list == nullptr) exceeded_ = Limit::kListSize;
  return list;
}

bool ParseState::KeepUnknown(Block& message, std::string_view records) {
  if (options_.discard_unknown_fields) return true;
  if (!WithinBudget(records.size())) return false;
  if (AppendUnknownFields(message, records, arena_)) return true;
  exceeded_ = Limit::kListSize;
  return false;
}

const char* ParseState::SkipUnknown(const char* p, const char* end,
                                    Block& message, const Layout& layout,
                                    const Frame* top) {
  const char* next = SkipRecord(p, end, DepthLeft(top));
  if (next == nullptr) return nullptr;
  while (!layout.is_message_set()) {
    uint32_t tag = 0;
    if (next == end || ReadVarint32(next, end, &tag) == nullptr ||
        layout.Find(TagNumber(tag)) != nullptr) {
      break;
    }
    // The loop meets a malformed record or an end of group again, for itself.
    const char* after = SkipRecord(next, end, DepthLeft(top));
    if (after == nullptr) break;
    next = after;
  }
  return KeepUnknown(message, {p, static_cast<size_t>(next - p)}) ? next
                                                                  : nullptr;
}

bool ParseState::ReadEnumRun(std::string_view run, Block& message,
                             const Field& field) {
  const char* end = run.data() + run.size();
  for (const char* p = run.data(); p != end;) {
    uint64_t value = 0;
    p = ReadVarint(p, end, &value);
    if (p == nullptr) return false;
    if (field.Declares(static_cast<int32_t>(value))) {
      List* list = Reserve(BlockFor(message, field, arena_), field, 1);
      if (list == nullptr) return false;
      list->data<int32_t>()[list->size++] = static_cast<int32_t>(value);
      continue;
    }
    char record[kMaxTagBytes + kMaxVarintBytes];
    const uint32_t tag = MakeTag(TagNumber(field.tag), WireType::kVarint);
    const char* stop = WriteVarint(value, WriteVarint(tag, record));
    if (!KeepUnknown(message, {record, static_cast<size_t>(stop - record)})) {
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
    return KeepUnknown(*frame.message,
                       {frame.record, static_cast<size_t>(end - frame.record)});
  }
  if (PutEntry(*frame.message, *frame.field, entry, arena_) == Put::kFull) {
    exceeded_ = Limit::kListSize;
    return false;
  }
  return WithinBudget(0);
}

SetItem ParseState::FindSetItem(const char* p, const char* end,
                                const Layout& layout, const Frame* top) const {
  Record item;
  const Scan scan = ScanRecord(p, end, DepthLeft(top), &item);
  if (!scan.ok()) return {};
  // The first type and the first payload count, in either order.
  std::optional<uint64_t> type_id;
  std::optional<std::string_view> payload;
  RecordReader parts(item.payload, options_.limits);
  for (Record part; parts.Next(&part);) {
    const uint32_t tag = MakeTag(part.number, part.type);
    if (tag == kSetTypeTag && !type_id) type_id = part.value;
    if (tag == kSetPayloadTag && !payload) payload = part.payload;
  }
  if (!type_id || !payload || *type_id > INT32_MAX) return {};
  return {layout.Find(static_cast<int>(*type_id)), *payload, scan.at};
}

}  // namespace dynpb::internal
