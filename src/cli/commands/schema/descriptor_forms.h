// Reads descriptors in the forms that the library doesn't: compressed, in
// base64, in JSON and in the text format, as buf and registries write them.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_DESCRIPTOR_FORMS_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_DESCRIPTOR_FORMS_H_

#include <string>

#include "absl/status/statusor.h"
#include "dynpb/load_schema.h"
#include "src/cli/io/console.h"
#include "src/compiler/loader.h"

namespace dynpb::internal {

// What to give the loader for the file at `path`, which may be "-".
absl::StatusOr<SchemaInput> ReadSchemaFile(const std::string& path,
                                           const LoadOptions& options,
                                           Console* console);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_DESCRIPTOR_FORMS_H_
