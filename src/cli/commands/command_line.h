// Reads the command line. Only command_line.cc includes CLI11, which is slow to
// compile and reports through exceptions.

#ifndef DYNPB_SRC_CLI_COMMANDS_COMMAND_LINE_H_
#define DYNPB_SRC_CLI_COMMANDS_COMMAND_LINE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "src/cli/commands/commands.h"

namespace dynpb::internal {

struct Invocation {
  Command* command = nullptr;
  Flags flags;
  std::string reply;  // To --help or --version, where there is no command.
};

// `arguments` are without the program's name. Every error is a usage error.
absl::StatusOr<Invocation> ParseCommandLine(std::vector<std::string> arguments);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_COMMAND_LINE_H_
