// Finds the type of an `Any`'s payload, for every call that looks inside one.

#ifndef DYNPB_SRC_REFLECTION_FIND_ANY_TYPE_H_
#define DYNPB_SRC_REFLECTION_FIND_ANY_TYPE_H_

#include <string_view>

#include "dynpb/any_type_finder.h"
#include "dynpb/descriptor.h"

namespace dynpb::internal {

// Searches as dynpb/any_type_finder.h says. `any` is the type of the `Any`
// itself, and `outermost` the pool of the message that the call was given.
// Returns null if the type is unknown or `url` is malformed.
const MessageDescriptor* FindAnyType(std::string_view url,
                                     const AnyTypeFinder& find,
                                     const MessageDescriptor& any,
                                     const DescriptorPool& outermost);

// The pool of the built-in types that the search ends with, or null.
const DescriptorPool* BuiltinPool(const DescriptorPool& pool);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_FIND_ANY_TYPE_H_
