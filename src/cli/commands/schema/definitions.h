// Finds things in a schema by the names that people type.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_DEFINITIONS_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_DEFINITIONS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "dynpb/descriptor.h"
#include "src/cli/commands/commands.h"
#include "src/compiler/loader.h"

namespace dynpb::internal {

struct Definition {
  enum class Kind : uint8_t { kMessage, kEnum, kService, kMethod };

  Kind kind;
  std::string full_name;
  const FileDescriptor* file;

  std::string_view keyword() const;
};

// All that `files` define, at any depth, but for the entry types of maps.
std::vector<Definition> DefinitionsOf(
    absl::Span<const FileDescriptor* const> files);

// The first few names, for an error.
std::string ListOf(const std::vector<Definition>& definitions);

// `name` is a full name, or an end of one that no other has, as "Order" is of
// "shop.Order". The files that the user named come before their imports, and
// types before methods. A method may be written as gRPC does, with a slash.
absl::StatusOr<Definition> FindDefinition(const LoadedSchema& schema,
                                          std::string_view name);
// The same among messages. `name` may also be a type URL, or the full name of
// a built-in type.
absl::StatusOr<const MessageDescriptor*> FindMessageType(
    const LoadedSchema& schema, std::string_view name);

// The failure of either, which without any -s is a usage error.
absl::Status NeedsSchema(const Flags& flags, const absl::Status& failure);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_DEFINITIONS_H_
