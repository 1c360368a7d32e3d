// How the text format names fields, extensions and the types in an `Any`.

#ifndef DYNPB_SRC_TEXT_NAMES_H_
#define DYNPB_SRC_TEXT_NAMES_H_

#include <string>
#include <string_view>

#include "dynpb/descriptor.h"

namespace dynpb::internal {

// The name of a field that is no extension. A group goes by its type's name.
std::string_view TextName(const FieldDescriptor& field);

// What stands between the square brackets. An item of a MessageSet goes by the
// name of its type.
std::string ExtensionTextName(const FieldDescriptor& extension);

// These take a field's own name too, and return null if there is no match.
const FieldDescriptor* FindFieldByTextName(const MessageDescriptor& type,
                                           std::string_view name);
const FieldDescriptor* FindExtensionByTextName(const MessageDescriptor& type,
                                               std::string_view name);

// Whether `c` may stand in a type URL between square brackets.
bool IsUrlCharacter(char c);
// Whether `name` is identifiers with dots between them.
bool IsFullName(std::string_view name);
// Whether `url` is a prefix, a slash and a full name, as brackets may hold it.
bool IsTypeUrl(std::string_view url);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_NAMES_H_
