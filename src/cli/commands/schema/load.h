// Loads the schema that the flags name.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_LOAD_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_LOAD_H_

#include "absl/status/statusor.h"
#include "src/cli/commands/commands.h"
#include "src/cli/io/console.h"
#include "src/compiler/loader.h"

namespace dynpb::internal {

// Whether descriptors that protoc refuses are repaired, with warnings.
enum class Repairs : bool { kRefuse, kMake };

// Without any -s, the schema is the built-in files.
absl::StatusOr<LoadedSchema> LoadSchemaOf(const Flags& flags, Repairs repairs,
                                          Console* console);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_LOAD_H_
