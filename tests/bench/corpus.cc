#include "tests/bench/corpus.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_split.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "src/base/status.h"
#include "src/wire/varint.h"

namespace dynpb::bench {
namespace {

// A row of workloads.tsv, by the headings of its columns.
using Entry = absl::flat_hash_map<std::string, std::string>;

absl::StatusOr<std::string> ReadFile(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) return absl::NotFoundError("can't read " + path);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

absl::Status LoadStream(const std::string& folder, Workload& workload) {
  DYNPB_ASSIGN_OR_RETURN(workload.descriptor_set,
                         ReadFile(folder + "/schema.binpb"));
  const std::string path = folder + "/messages.delimited";
  DYNPB_ASSIGN_OR_RETURN(const std::string stream, ReadFile(path));
  const char* p = stream.data();
  const char* end = p + stream.size();
  do {
    uint32_t size = 0;
    p = internal::ReadVarint32(p, end, &size);
    if (p == nullptr || size > static_cast<size_t>(end - p)) {
      return absl::InvalidArgumentError(path + " is cut short");
    }
    workload.wire.emplace_back(p, size);
    p += size;
  } while (p != end);
  return absl::OkStatus();
}

absl::Status LoadPayload(const std::string& folder, Entry& entry,
                         Workload& workload) {
  DYNPB_ASSIGN_OR_RETURN(workload.wire.emplace_back(),
                         ReadFile(folder + "/payloads/" + entry["payload"]));
  LoadOptions options;
  options.import_paths = {folder + "/schemas"};
  DYNPB_ASSIGN_OR_RETURN(const auto pool,
                         LoadSchema({entry["schema"]}, options));
  return SerializeDescriptorSet(pool->files(), &workload.descriptor_set);
}

Entry ParseEntry(const std::string& heading, const std::string& line) {
  const std::vector<std::string> columns = absl::StrSplit(heading, '\t');
  const std::vector<std::string> cells = absl::StrSplit(line, '\t');
  Entry entry;
  for (size_t i = 0; i < std::min(columns.size(), cells.size()); ++i) {
    entry[columns[i]] = cells[i];
  }
  return entry;
}

}  // namespace

absl::StatusOr<std::vector<Workload>> LoadCorpus(
    const std::string& folder, const std::vector<std::string>& names) {
  DYNPB_ASSIGN_OR_RETURN(const std::string index,
                         ReadFile(folder + "/workloads.tsv"));
  const std::vector<std::string> lines =
      absl::StrSplit(index, absl::ByAnyChar("\r\n"), absl::SkipEmpty());
  std::vector<Workload> workloads;
  for (size_t i = 1; i < lines.size(); ++i) {
    Entry entry = ParseEntry(lines[0], lines[i]);
    if (!names.empty() && !absl::c_linear_search(names, entry["name"])) {
      continue;
    }
    Workload& workload = workloads.emplace_back();
    workload.name = entry["name"];
    workload.type = entry["type"];
    DYNPB_RETURN_IF_ERROR(
        entry.contains("payload")
            ? LoadPayload(folder, entry, workload)
            : LoadStream(folder + "/" + workload.name, workload));
  }
  if (workloads.empty() || workloads.size() < names.size()) {
    return absl::NotFoundError("a workload is missing from workloads.tsv");
  }
  return workloads;
}

}  // namespace dynpb::bench
