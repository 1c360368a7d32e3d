// The memory that linking a file takes, which is known from its model.

#ifndef DYNPB_SRC_LINKER_LINK_COST_H_
#define DYNPB_SRC_LINKER_LINK_COST_H_

#include "src/descriptor/file_model.h"
#include "src/linker/file_link.h"

namespace dynpb::internal {

// Charges for the descriptors of `model`, borrows what the linker needs while
// it works on them, and makes room in the lists of `link`. Long scopes, which
// each full name repeats, are charged for as they are met.
bool ReserveMemory(const FileModel& model, FileLink* link);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_LINK_COST_H_
