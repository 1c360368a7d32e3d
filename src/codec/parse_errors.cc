// Explains a failed parse. The hot loop only stops, so the record is read again
// here, and errors cost nothing until one happens.

#include <string>

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/codec/parse_state.h"
#include "src/message/slots.h"
#include "src/message/type_traits.h"
#include "src/message/walk.h"
#include "src/wire/record.h"
#include "src/wire/utf8.h"

namespace dynpb::internal {
namespace {

// What is wrong with the payload of a record that is well-formed as a whole.
Scan ScanPayload(std::string_view payload, const Field& field) {
  const char* p = payload.data();
  const char* end = p + payload.size();
  if (field.is_string()) {
    return {p + ValidUtf8Prefix(payload), WireFault::kBadUtf8};
  }
  if (WireTypeOf(field.type) != WireType::kVarint) {
    return {end - payload.size() % field.value_size, WireFault::kTruncated};
  }
  while (const char* next = ReadLongVarint(p, end).next) p = next;
  return {p, VarintFault(p, end)};
}

}  // namespace

absl::Status ParseState::Cause(const Field* field) const {
  const char* p = cursor_.p;
  Scan scan = {p, WireFault::kUnclosedGroup};
  if (exceeded_ == Limit::kMemory) return Budget().Exceeded();
  if (exceeded_ == Limit::kListSize) return TooManyElements();
  if (exceeded_ == Limit::kDepth) {
    scan.fault = WireFault::kTooDeep;
  } else if (zero_type_id_ != nullptr) {
    scan = {zero_type_id_, WireFault::kNumberZero};
  } else if (p != cursor_.end) {
    Record record;
    scan = ScanRecord(p, cursor_.end, DepthLeft(), &record);
    if (scan.ok() && field != nullptr)
      scan = ScanPayload(record.payload, *field);
  }
  return FaultStatus(scan.fault, static_cast<size_t>(scan.at - input_start_),
                     options_.limits.max_depth);
}

absl::Status ParseState::Diagnose() const {
  const auto [p, message, end, layout, top] = cursor_;
  // Only the ends of a very deep path are shown.
  constexpr std::ptrdiff_t kShownAtEachEnd = 8;
  std::string path(
      (top == frames_ ? layout : frames_[1].layout)->type().full_name());
  for (const Frame* frame = frames_ + 1; frame <= top; ++frame) {
    if (frame - frames_ > kShownAtEachEnd && top - frame > kShownAtEachEnd) {
      path += "..";
      frame = top - kShownAtEachEnd;
      continue;
    }
    const Field& field = *frame->field;
    Append(&path, ".", PathName(field));
    if (field.is_repeated()) {
      // An element joins its list as it starts, an entry its map as it ends.
      const size_t count = CountOf(*frame->message, field);
      Append(&path, "[", field.is_map() ? count : count - 1, "]");
    }
  }

  uint32_t tag = 0;
  const Field* field = nullptr;
  if (ReadVarint32(p, end, &tag) != nullptr &&
      TagType(tag) != WireType::kEndGroup) {
    field = layout->Find(TagNumber(tag));
  }
  if (field != nullptr) {
    Append(&path, ".", PathName(*field));
    if (field->is_repeated() && (field->is_string() || field->is_message())) {
      Append(&path, "[", CountOf(*message, *field), "]");
    }
  }
  return At(path, Cause(field));
}

}  // namespace dynpb::internal
