// Looks through folders for `.proto` files.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_FOLDERS_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_FOLDERS_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dynpb/load_schema.h"
#include "src/compiler/loader.h"

namespace dynpb::internal {

// Whether `path` is `folder` or lies below it.
bool IsWithin(const std::string& path, const std::string& folder);

// At any depth and in order, but not in hidden folders or `node_modules`. The
// search stops after `most_entries` of any kind.
std::vector<std::string> ProtoFilesIn(const std::string& folder,
                                      size_t most_entries = SIZE_MAX);

// Import paths with which `inputs` has been seen to load, or none. They are
// those of `options`, and more from above `sources` or below the current
// folder.
std::vector<std::string> FindImportPaths(
    const std::vector<SchemaInput>& inputs,
    const std::vector<std::string>& sources, LoadOptions options);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_FOLDERS_H_
