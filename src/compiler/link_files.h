// Links the named files of a load and all that they import, each after its
// imports.

#ifndef DYNPB_SRC_COMPILER_LINK_FILES_H_
#define DYNPB_SRC_COMPILER_LINK_FILES_H_

#include <optional>

#include "dynpb/load_schema.h"
#include "src/compiler/file_table.h"
#include "src/compiler/loader.h"
#include "src/descriptor/diagnostics.h"

namespace dynpb::internal {

// Returns nothing if there was an error.
std::optional<LoadedSchema> LinkFiles(const LoadOptions& options,
                                      FileTable* files,
                                      Diagnostics* diagnostics);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_COMPILER_LINK_FILES_H_
