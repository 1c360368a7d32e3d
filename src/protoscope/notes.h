// The comments that the disassembler puts beside a record.

#ifndef DYNPB_SRC_PROTOSCOPE_NOTES_H_
#define DYNPB_SRC_PROTOSCOPE_NOTES_H_

#include <string>
#include <string_view>

#include "dynpb/descriptor.h"
#include "dynpb/wire.h"
#include "src/protoscope/schema_match.h"

namespace dynpb::internal {

// Adds `more`, if there is any, as a further clause of `note`.
void AddNote(std::string_view more, std::string* note);

// The field's name and an enum value's, or why the record is an unknown field.
std::string SchemaNote(const SchemaMatch& match, const Record& record,
                       bool with_type);

// The other readings of `bytes`, a number that is shown as the type `guess`.
std::string AlternativesNote(FieldType guess, std::string_view bytes);

// The names of the values in a row of a packed enum field.
std::string PackedEnumNote(const EnumDescriptor& type, std::string_view row);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_PROTOSCOPE_NOTES_H_
