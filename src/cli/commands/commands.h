// The subcommands, and what the command line tells them.

#ifndef DYNPB_SRC_CLI_COMMANDS_COMMANDS_H_
#define DYNPB_SRC_CLI_COMMANDS_COMMANDS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "dynpb/diff.h"
#include "dynpb/json.h"
#include "dynpb/limits.h"
#include "dynpb/text_format.h"
#include "src/cli/io/console.h"
#include "src/cli/io/format.h"
#include "src/cli/io/output.h"

namespace dynpb::internal {

// Each subcommand has flags for only some of these.
struct Flags {
  std::vector<std::string> import_paths;
  std::vector<std::string> schemas;
  bool allow_unstable_edition = false;
  std::string name;                // Of the message type.
  std::vector<std::string> names;  // All the bare words after `describe`.

  std::vector<std::string> inputs = {"-"};
  std::string output = "-";
  EncodingFlags from;
  EncodingFlags to;
  Limits limits;

  std::vector<std::string> keep;
  std::vector<std::string> drop;
  std::vector<std::string> drop_options;
  std::vector<std::string> hex_bytes;
  bool discard_unknown_fields = false;
  bool ignore_unknown_fields = false;
  bool ignore_unknown_enum_values = false;
  bool allow_partial = false;
  bool deterministic = false;
  JsonPrintOptions json;
  TextPrintOptions text;

  DiffOptions diff;
  bool show_redacted = false;

  bool include_imports = false;
  bool explain = false;
};

// `output` is open, and the caller commits it after a success or
// `InputsDiffer`.
using Command = absl::Status(const Flags& flags, Console* console,
                             Output* output);

Command RunAssemble;
Command RunCompile;
Command RunConvert;
Command RunDescribe;
Command RunDiff;
Command RunInspect;

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_COMMANDS_H_
