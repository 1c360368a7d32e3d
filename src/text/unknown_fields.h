// Prints records that have no schema, as protoc does.

#ifndef DYNPB_SRC_TEXT_UNKNOWN_FIELDS_H_
#define DYNPB_SRC_TEXT_UNKNOWN_FIELDS_H_

#include "dynpb/wire.h"
#include "src/text/writer.h"

namespace dynpb::internal {

// Prints a well-formed record as a field that goes by its number. A payload is
// shown as a submessage if it parses as one, to a depth of ten.
void PrintUnknownField(const Record& record, TextWriter& writer);

// The same for a record with an enum field's number, where 32 bits count.
void PrintUnknownEnum(const Record& record, TextWriter& writer);

// The same for a record of a MessageSet, where an item goes by its type id.
void PrintUnknownItem(const Record& record, TextWriter& writer);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_UNKNOWN_FIELDS_H_
