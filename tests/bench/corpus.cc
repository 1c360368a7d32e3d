#include "tests/bench/corpus.h"

#include <fstream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_split.h"
#include "dynpb/descriptor_set.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "dynpb/load_schema.h"
#include "src/base/status.h"

namespace dynpb::bench {
namespace {

// The columns of workloads.tsv. Any further ones are ignored.
enum Column { kName, kSchema, kType, kPayload, kColumns };

absl::StatusOr<std::string> ReadFile(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) return absl::NotFoundError("can't read " + path);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

absl::StatusOr<Workload> LoadWorkload(const std::string& folder,
                                      const std::vector<std::string>& row) {
  Workload workload;
  workload.name = row[kName];
  workload.type = row[kType];
  DYNPB_ASSIGN_OR_RETURN(workload.wire,
                         ReadFile(folder + "/payloads/" + row[kPayload]));

  LoadOptions options;
  options.import_paths = {folder + "/schemas"};
  DYNPB_ASSIGN_OR_RETURN(const auto pool, LoadSchema({row[kSchema]}, options));
  DYNPB_RETURN_IF_ERROR(
      SerializeDescriptorSet(pool->files(), &workload.descriptor_set));

  const MessageDescriptor* type = pool->FindMessage(workload.type);
  if (type == nullptr) return absl::NotFoundError("no type " + workload.type);
  DynamicMessage message(*type);
  DYNPB_RETURN_IF_ERROR(message.ParseFromString(workload.wire));
  DYNPB_RETURN_IF_ERROR(PrintJson(message, &workload.json));
  return workload;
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
    const std::vector<std::string> row = absl::StrSplit(lines[i], '\t');
    if (row.size() < kColumns) {
      return absl::InvalidArgumentError("too few columns: " + lines[i]);
    }
    if (!names.empty() && !absl::c_linear_search(names, row[kName])) continue;
    DYNPB_ASSIGN_OR_RETURN(workloads.emplace_back(), LoadWorkload(folder, row));
  }
  if (workloads.empty() || workloads.size() < names.size()) {
    return absl::NotFoundError("a workload is missing from workloads.tsv");
  }
  return workloads;
}

Workload TenTimes(const Workload& workload) {
  Workload larger = workload;
  for (int i = 1; i < 10; ++i) larger.wire += workload.wire;
  larger.json.clear();
  return larger;
}

}  // namespace dynpb::bench
