#include "src/cli/commands/schema/folders.h"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string_view>
#include <system_error>
#include <variant>

#include "absl/strings/match.h"
#include "src/base/absl_view.h"
#include "src/compiler/builtin_files.h"

namespace dynpb::internal {
namespace {

namespace fs = std::filesystem;

bool Holds(const fs::path& folder, const std::string& name) {
  std::error_code ignored;
  return fs::is_regular_file(folder / name, ignored);
}

// The folders that might be import paths, the nearest first.
class RootSearch {
 public:
  explicit RootSearch(const std::vector<std::string>& sources)
      : sources_(sources), nearby_(ProtoFilesIn(".", kMostEntries)) {}

  std::optional<std::string> RootOf(const std::string& name) const {
    for (const std::string& source : sources_) {
      fs::path folder = fs::path(source).parent_path();
      for (int level = 0; level < kMostLevels; ++level) {
        if (Holds(folder, name)) return folder.empty() ? "." : folder.string();
        folder = (folder / "..").lexically_normal();
      }
    }
    for (const std::string& path : nearby_) {
      if (!absl::EndsWith(path, Cat("/", name))) continue;
      return fs::path(path.substr(0, path.size() - name.size() - 1))
          .lexically_normal()
          .string();
    }
    return std::nullopt;
  }

 private:
  static constexpr size_t kMostEntries = 20'000;
  static constexpr int kMostLevels = 12;

  const std::vector<std::string>& sources_;
  std::vector<std::string> nearby_;
};

}  // namespace

bool IsWithin(const std::string& path, const std::string& folder) {
  std::error_code ignored;
  const fs::path rest =
      fs::relative(path, folder.empty() ? "." : folder, ignored);
  return !rest.empty() && *rest.begin() != "..";
}

std::vector<std::string> ProtoFilesIn(const std::string& folder,
                                      size_t most_entries) {
  std::vector<std::string> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(
           folder, fs::directory_options::skip_permission_denied, error);
       !error && entry != fs::end(entry) && most_entries > 0;
       entry.increment(error), --most_entries) {
    const std::string name = entry->path().filename().string();
    std::error_code ignored;
    if (name[0] == '.' || name == "node_modules") {
      entry.disable_recursion_pending();
    } else if (absl::EndsWith(name, ".proto") &&
               entry->is_regular_file(ignored)) {
      files.push_back(entry->path().string());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::vector<std::string> FindImportPaths(
    const std::vector<SchemaInput>& inputs,
    const std::vector<std::string>& sources, LoadOptions options) {
  constexpr int kMostRounds = 8;
  const RootSearch search(sources);
  std::vector<std::string>& paths = options.import_paths;
  std::vector<std::string> asked;
  options.read_file = [&asked](std::string_view name) {
    asked.emplace_back(name);
    return absl::NotFoundError("");
  };
  // Each load shows which imports are missing with the paths so far.
  for (int round = 0; round < kMostRounds; ++round) {
    asked.clear();
    if (LoadFromDisk(inputs, options).ok()) return paths;
    const size_t known = paths.size();
    for (const std::string& name : asked) {
      const bool is_named =
          std::any_of(inputs.begin(), inputs.end(), [&](const SchemaInput& in) {
            const std::string* path = std::get_if<std::string>(&in);
            return path != nullptr && *path == name && Holds(".", name);
          });
      if (is_named || FindBuiltinFile(name) ||
          std::any_of(paths.begin(), paths.end(), [&](const std::string& path) {
            return Holds(path, name);
          })) {
        continue;
      }
      if (auto root = search.RootOf(name)) {
        if (root->size() > 1 && root->back() == '/') root->pop_back();
        paths.push_back(*root);
      }
    }
    if (paths.size() == known) break;
  }
  return {};
}

}  // namespace dynpb::internal
