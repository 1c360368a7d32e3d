// Loads the schema that the flags name, and finds things in it by the names
// that people type.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/cli/commands/commands.h"
#include "src/compiler/loader.h"

namespace dynpb::internal {

absl::StatusOr<LoadedSchema> LoadSchemaOf(const Flags& flags);

struct Definition {
  enum class Kind : uint8_t { kMessage, kEnum, kService };

  Kind kind;
  std::string_view full_name;
  const FileDescriptor* file;

  std::string_view keyword() const;
};

// All that `files` define, at any depth, but for the entry types of maps.
std::vector<Definition> DefinitionsOf(
    absl::Span<const FileDescriptor* const> files);

// `name` is a full name, or an end of one that no other has, as "Order" is of
// "shop.Order". The files that the user named come before their imports.
absl::StatusOr<Definition> FindDefinition(const LoadedSchema& schema,
                                          std::string_view name);
// The same among messages. `name` may also be a type URL.
absl::StatusOr<const MessageDescriptor*> FindMessageType(
    const LoadedSchema& schema, std::string_view name);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_H_
