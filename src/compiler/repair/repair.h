// Mends the descriptors that real servers send and protoc refuses.

#ifndef DYNPB_SRC_COMPILER_REPAIR_REPAIR_H_
#define DYNPB_SRC_COMPILER_REPAIR_REPAIR_H_

#include "dynpb/limits.h"
#include "src/compiler/file_table.h"
#include "src/descriptor/diagnostics.h"
#include "src/descriptor/storage.h"

namespace dynpb::internal {

// Gives the named files and all that they import their `repaired` models, which
// refer to `scratch`. What it cannot mend it leaves for the linker to report.
void RepairDescriptors(const Limits& limits, FileTable* files, Storage* scratch,
                       Diagnostics* diagnostics);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_REPAIR_REPAIR_H_
