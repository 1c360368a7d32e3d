// Finds the type of a `google.protobuf.Any` that its own pool may lack.
//
//   dynpb::AnyTypeFinder find = [&plugins](std::string_view url) {
//     return plugins->FindMessage(url.substr(url.rfind('/') + 1));
//   };
//
// Every call that looks inside an `Any` takes one as `find_any_type`, and all
// search in the same order:
//
//   1. `find_any_type`, if it is set.
//   2. The pool of the `Any`.
//   3. The pool of the message that the call was given, which differs only
//      inside a payload from another pool.
//   4. The built-in types, such as `google.protobuf.Timestamp` and
//      `google.rpc.BadRequest`, whether or not the schema imports them.

#ifndef DYNPB_ANY_TYPE_FINDER_H_
#define DYNPB_ANY_TYPE_FINDER_H_

#include <functional>
#include <string_view>

#include "dynpb/descriptor.h"

namespace dynpb {

// Returns the type for a type URL, which must outlive the call that asks, or
// null to let the search go on.
using AnyTypeFinder =
    std::function<const MessageDescriptor*(std::string_view url)>;

}  // namespace dynpb

#endif  // DYNPB_ANY_TYPE_FINDER_H_
