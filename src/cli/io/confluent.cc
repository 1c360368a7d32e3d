#include "src/cli/io/confluent.h"

#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "dynpb/wire.h"
#include "src/base/absl_view.h"
#include "src/gateway/framing/grpc_frame.h"
#include "src/wire/varint.h"

namespace dynpb::internal {
namespace {

// The numbers are zigzag varints, and none is negative.
std::optional<uint64_t> TakeNumber(std::string_view* bytes) {
  uint64_t value = 0;
  const char* end =
      ReadVarint(bytes->data(), bytes->data() + bytes->size(), &value);
  if (end == nullptr || value % 2 != 0) return std::nullopt;
  bytes->remove_prefix(static_cast<size_t>(end - bytes->data()));
  return value / 2;
}

}  // namespace

std::string ConfluentRecord::DescribePrefix() const {
  return Cat("Confluent's prefix (schema id ", schema_id, ", message index ",
             absl::StrJoin(indexes, "."), ")");
}

const MessageDescriptor* ConfluentRecord::TypeIn(
    const FileDescriptor& file) const {
  const MessageDescriptor* type = nullptr;
  absl::Span<const MessageDescriptor> types = file.messages();
  for (const uint64_t index : indexes) {
    if (index >= types.size()) return nullptr;
    type = &types[index];
    types = type->nested_messages();
  }
  return type;
}

std::optional<ConfluentRecord> ReadConfluentRecord(std::string_view bytes) {
  constexpr uint64_t kMostNesting = 32;
  if (bytes.size() <= kGrpcPrefixBytes || bytes[0] != 0) return std::nullopt;
  ConfluentRecord record;
  record.schema_id = GrpcFrameLength(bytes);
  bytes.remove_prefix(kGrpcPrefixBytes);
  // A gRPC frame starts the same, but a message follows at once.
  if (record.schema_id == 0 ||
      IsWellFormed(bytes.substr(0, record.schema_id))) {
    return std::nullopt;
  }
  const std::optional<uint64_t> count = TakeNumber(&bytes);
  if (!count.has_value() || *count > kMostNesting) return std::nullopt;
  for (uint64_t i = 0; i < *count; ++i) {
    const std::optional<uint64_t> index = TakeNumber(&bytes);
    if (!index.has_value()) return std::nullopt;
    record.indexes.push_back(*index);
  }
  if (*count == 0) record.indexes = {0};  // Its short form.
  if (!IsWellFormed(bytes)) return std::nullopt;
  record.message = bytes;
  return record;
}

bool IsWellFormed(std::string_view bytes) {
  RecordReader reader(bytes);
  for (Record record; reader.Next(&record);) {
  }
  return reader.status().ok();
}

}  // namespace dynpb::internal
