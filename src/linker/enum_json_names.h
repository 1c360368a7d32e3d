// The names that the option `(pb.enumvalue.json).string` gives enum values.

#ifndef DYNPB_SRC_LINKER_ENUM_JSON_NAMES_H_
#define DYNPB_SRC_LINKER_ENUM_JSON_NAMES_H_

#include "src/descriptor/diagnostics.h"
#include "src/descriptor/storage.h"
#include "src/linker/linker.h"

namespace dynpb::internal {

// Sets the JSON names of the values of `type`, whose options are complete, and
// checks that JSON can tell the values apart.
void SetJsonNames(const PendingEnum& type, Storage* storage,
                  Diagnostics* diagnostics);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_ENUM_JSON_NAMES_H_
