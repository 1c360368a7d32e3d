// Reads where the modules are from `buf.yaml` and `buf.work.yaml`.

#ifndef DYNPB_SRC_CLI_COMMANDS_SCHEMA_BUF_WORKSPACE_H_
#define DYNPB_SRC_CLI_COMMANDS_SCHEMA_BUF_WORKSPACE_H_

#include <string>
#include <vector>

namespace dynpb::internal {

struct BufWorkspace {
  // Those of `files` that are in a module.
  std::vector<std::string> FilesAmong(
      const std::vector<std::string>& files) const;

  std::vector<std::string> roots;
  std::vector<std::string> excludes;
  bool has_dependencies = false;  // On modules in a registry.
};

// The workspace at or above `path`. It has no roots if there is none.
BufWorkspace FindBufWorkspace(const std::string& path);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_CLI_COMMANDS_SCHEMA_BUF_WORKSPACE_H_
