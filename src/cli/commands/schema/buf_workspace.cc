#include "src/cli/commands/schema/buf_workspace.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string_view>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "src/base/absl_view.h"
#include "src/cli/commands/schema/folders.h"
#include "src/text/text_file.h"

namespace dynpb::internal {
namespace {

namespace fs = std::filesystem;

// As much of YAML as these files use for paths: scalars and lists of them, in
// block or flow style. What is misread can only make a load fail.
class Config {
 public:
  static std::optional<Config> Read(const fs::path& path) {
    constexpr size_t kMostBytes = size_t{1} << 20;
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return std::nullopt;
    std::string bytes(kMostBytes, '\0');
    std::ifstream file(path, std::ios::binary);
    file.read(bytes.data(), kMostBytes);
    bytes.resize(static_cast<size_t>(file.gcount()));
    std::string storage;
    Config config;
    for (const absl::string_view line :
         absl::StrSplit(ToAbsl(DecodeTextFile(bytes, &storage).value_or("")),
                        absl::ByAnyChar("\r\n"))) {
      Append(&config.text_, line.substr(0, line.find('#')), "\n");
    }
    return config;
  }

  // Those of every `key`, at any depth.
  std::vector<std::string> Values(std::string_view key) const {
    std::vector<std::string> values;
    const std::string label = Cat(key, ":");
    for (size_t at = 0; (at = text_.find(label, at)) != std::string::npos;) {
      const bool is_whole =
          at == 0 || absl::StrContains(" \n{,", text_[at - 1]);
      at += label.size();
      if (!is_whole) continue;
      at = text_.size() -
           TakeValues(absl::string_view{text_}.substr(at), &values).size();
    }
    return values;
  }

 private:
  // Returns the text after them.
  static absl::string_view TakeValues(absl::string_view text,
                                      std::vector<std::string>* out) {
    const auto take = [&text, out] {
      text = absl::StripLeadingAsciiWhitespace(text);
      const size_t size = std::min(text.find_first_of("\n,]}"), text.size());
      absl::string_view value =
          absl::StripAsciiWhitespace(text.substr(0, size));
      if (value.size() > 1 && (value[0] == '"' || value[0] == '\'')) {
        value = value.substr(1, value.size() - 2);
      }
      if (!value.empty()) out->emplace_back(value);
      text = absl::StripLeadingAsciiWhitespace(text.substr(size));
    };
    text = absl::StripLeadingAsciiWhitespace(text);
    if (absl::ConsumePrefix(&text, "[")) {
      do {
        take();
      } while (absl::ConsumePrefix(&text, ","));
    } else if (absl::StartsWith(text, "- ")) {
      while (absl::ConsumePrefix(&text, "- ")) take();
    } else {
      take();
    }
    return text;
  }

  std::string text_;
};

std::vector<std::string> PathsOf(const Config& config, std::string_view key,
                                 const fs::path& folder) {
  std::vector<std::string> paths = config.Values(key);
  for (std::string& path : paths) {
    path = (folder / path).lexically_normal().string();
  }
  return paths;
}

// `key` is what this version of the file calls its roots.
BufWorkspace WorkspaceOf(const Config& config, std::string_view key,
                         const fs::path& folder) {
  BufWorkspace workspace = {PathsOf(config, key, folder),
                            PathsOf(config, "excludes", folder),
                            !config.Values("deps").empty()};
  if (workspace.roots.empty()) workspace.roots = {folder.string()};
  return workspace;
}

}  // namespace

std::vector<std::string> BufWorkspace::FilesAmong(
    const std::vector<std::string>& files) const {
  std::vector<std::string> chosen;
  for (const std::string& file : files) {
    const auto holds = [&file](const std::string& folder) {
      return IsWithin(file, folder);
    };
    if (std::any_of(roots.begin(), roots.end(), holds) &&
        std::none_of(excludes.begin(), excludes.end(), holds)) {
      chosen.push_back(file);
    }
  }
  return chosen;
}

BufWorkspace FindBufWorkspace(const std::string& path) {
  std::error_code ignored;
  // Before v2, a module has a file of its own, and a workspace may be above it.
  BufWorkspace module;
  for (fs::path folder = fs::absolute(path, ignored).lexically_normal();
       folder.has_relative_path(); folder = folder.parent_path()) {
    if (const auto config = Config::Read(folder / "buf.work.yaml")) {
      module.roots = PathsOf(*config, "directories", folder);
      break;
    }
    const auto config = Config::Read(folder / "buf.yaml");
    if (!config.has_value() || !module.roots.empty()) continue;
    if (config->Values("version") == std::vector<std::string>{"v2"}) {
      return WorkspaceOf(*config, "path", folder);
    }
    module = WorkspaceOf(*config, "roots", folder);
  }
  return module;
}

}  // namespace dynpb::internal
