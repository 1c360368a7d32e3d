// The prefix that Confluent's serializers put before a Kafka record: a zero,
// the schema's id in four bytes, and the path to the message type.

#ifndef DYNPB_SRC_CLI_IO_CONFLUENT_H_
#define DYNPB_SRC_CLI_IO_CONFLUENT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor.h"

namespace dynpb::internal {

struct ConfluentRecord {
  // "Confluent's prefix (schema id 42, message index 1.0)"
  std::string DescribePrefix() const;
  // The type at `indexes` in `file`, or null.
  const MessageDescriptor* TypeIn(const FileDescriptor& file) const;

  uint32_t schema_id = 0;
  // A top-level message by its place in the file, and then nested ones.
  std::vector<uint64_t> indexes;
  std::string_view message;
};

// Nothing unless `bytes` is the prefix and then well-formed records. No bare
// message is mistaken for one, since none starts with a zero.
std::optional<ConfluentRecord> ReadConfluentRecord(std::string_view bytes);

// Whether `bytes` is nothing but well-formed records.
bool IsWellFormed(std::string_view bytes);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_IO_CONFLUENT_H_
