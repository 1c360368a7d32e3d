#include "dynpb/wire.h"

#include <utility>

#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/wire/record.h"
#include "src/wire/varint.h"

namespace dynpb {

using internal::AppendVarint;
using internal::MakeTag;

namespace {

template <typename T>
void AppendFixed(T value, std::string* out) {
  char bytes[sizeof(T)];
  internal::Store(bytes, value);
  out->append(bytes, sizeof(T));
}

}  // namespace

bool RecordReader::Next(Record* record) {
  if (offset_ == input_.size() || !status_.ok()) return false;
  const internal::Scan scan =
      internal::ScanRecord(input_.data() + offset_,
                           input_.data() + input_.size(), max_depth_, record);
  const auto reached = static_cast<size_t>(scan.at - input_.data());
  if (!scan.ok()) {
    status_ = internal::FaultStatus(scan.fault, reached, max_depth_);
    return false;
  }
  record->offset = std::exchange(offset_, reached);
  return true;
}

bool RecordWriter::Admit(int number, size_t payload_size) {
  if (number < 1 || number > kMaxFieldNumber) {
    status_.Update(internal::Invalid("invalid field number ", number));
  } else if (payload_size > Limits().max_message_bytes) {
    status_.Update(internal::TooLarge(Limits()));
  }
  return status_.ok();
}

void RecordWriter::Enclose(std::string_view head, std::string_view body,
                           std::string_view tail) {
  // The body goes first because it may point into `out_`, which may move.
  const size_t start = out_->size();
  out_->append(body).insert(start, head).append(tail);
}

void RecordWriter::Varint(int number, uint64_t value) {
  if (!Admit(number, 0)) return;
  AppendVarint(MakeTag(number, WireType::kVarint), out_);
  AppendVarint(value, out_);
}

void RecordWriter::Fixed32(int number, uint32_t value) {
  if (!Admit(number, 0)) return;
  AppendVarint(MakeTag(number, WireType::kFixed32), out_);
  AppendFixed(value, out_);
}

void RecordWriter::Fixed64(int number, uint64_t value) {
  if (!Admit(number, 0)) return;
  AppendVarint(MakeTag(number, WireType::kFixed64), out_);
  AppendFixed(value, out_);
}

void RecordWriter::Bytes(int number, std::string_view payload) {
  if (!Admit(number, payload.size())) return;
  std::string head;
  AppendVarint(MakeTag(number, WireType::kLengthDelimited), &head);
  AppendVarint(payload.size(), &head);
  Enclose(head, payload, "");
}

void RecordWriter::Group(int number, std::string_view records) {
  if (!Admit(number, records.size())) return;
  std::string head;
  std::string tail;
  AppendVarint(MakeTag(number, WireType::kStartGroup), &head);
  AppendVarint(MakeTag(number, WireType::kEndGroup), &tail);
  Enclose(head, records, tail);
}

}  // namespace dynpb
