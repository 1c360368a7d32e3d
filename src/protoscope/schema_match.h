// How a parser with a schema takes one record.

#ifndef DYNPB_SRC_PROTOSCOPE_SCHEMA_MATCH_H_
#define DYNPB_SRC_PROTOSCOPE_SCHEMA_MATCH_H_

#include <cstdint>

#include "dynpb/descriptor.h"
#include "dynpb/wire.h"
#include "src/wire/record.h"

namespace dynpb::internal {

// As `ScanRecord`, but a group's start and end are records of their own, so
// that a walk through nested groups reads each byte once.
Scan ScanFlatRecord(const char* p, const char* end, Record* record);

struct SchemaMatch {
  // All but `kKnown` end up among the unknown fields.
  enum class Verdict : uint8_t {
    kKnown,
    kNoSuchField,
    kWrongWireType,
    kUndeclaredEnumValue,
  };

  Verdict verdict = Verdict::kNoSuchField;
  const FieldDescriptor* field = nullptr;  // Null only for `kNoSuchField`.

  bool known() const { return verdict == Verdict::kKnown; }
};

SchemaMatch MatchRecord(const MessageDescriptor& type, const Record& record);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_SCHEMA_MATCH_H_
