// Decides which message type a payload has.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_TYPE_CHOICE_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_TYPE_CHOICE_H_

#include <utility>

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "src/cli/commands/commands.h"
#include "src/cli/io/confluent.h"
#include "src/cli/io/console.h"
#include "src/compiler/loader.h"

namespace dynpb::internal {

class TypeChoice {
 public:
  // Loads the schema, and finds the type that -t names.
  static absl::StatusOr<TypeChoice> Make(const Flags& flags, Console* console);

  const DescriptorPool& pool() const { return *schema_.pool; }

  // The type that -t names, or without it the only one that could be meant. The
  // error lists the candidates.
  const absl::StatusOr<const MessageDescriptor*>& usual() const {
    return usual_;
  }

  // The type that -t names, with one warning if the record's index says
  // otherwise. Without -t, the type at that index.
  absl::StatusOr<const MessageDescriptor*> For(const ConfluentRecord& record);

 private:
  TypeChoice(LoadedSchema schema, Console* console)
      : schema_(std::move(schema)), console_(console) {}

  LoadedSchema schema_;
  Console* console_;
  absl::StatusOr<const MessageDescriptor*> usual_;
  bool is_named_ = false;
  const FileDescriptor* main_file_ = nullptr;  // What an index counts in.
  bool has_warned_ = false;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_TYPE_CHOICE_H_
