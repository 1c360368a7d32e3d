// Measures dynpb beside other runtimes, and prints a table for each operation.

#include <cstddef>
#include <cstdint>
#include <iostream>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/flags/usage_config.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "dynpb/load_schema.h"
#include "src/base/status.h"
#include "tests/bench/contender.h"
#include "tests/bench/corpus.h"
#include "tests/bench/json_input.h"
#include "tests/bench/measure.h"
#include "tests/bench/operation.h"
#include "tests/bench/race.h"
#include "tests/bench/table.h"

ABSL_FLAG(std::string, corpus, "",
          "A folder with a workloads.tsv, of streams or of single payloads");
ABSL_FLAG(std::vector<std::string>, workloads, {},
          "Names from workloads.tsv; all by default");
ABSL_FLAG(
    std::vector<std::string>, operations, {},
    "Any of parse, parse_aliased, serialize, to_json, from_json, "
    "from_json_indented, from_json_proto_names, from_json_shuffled, arena, "
    "cold, read, merge, first_use, threads, scale, scale_memory and "
    "extract; all by default");
ABSL_FLAG(std::vector<std::string>, contenders, {},
          "Any of dynpb, upb, libprotobuf and generated; by default "
          "all that were built. Ratios compare the first with the others");
ABSL_FLAG(int, rounds, dynpb::bench::RaceOptions().rounds,
          "How many turns each contender gets; its best one counts");
ABSL_FLAG(double, seconds, dynpb::bench::RaceOptions().seconds_per_round,
          "The length of a turn");
ABSL_FLAG(int64_t, iterations, 0,
          "Give each contender one turn of this many passes, for a profiler");

namespace dynpb::bench {
namespace {

struct Runtime {
  std::string_view name;
  Loader load;
};

constexpr Runtime kRuntimes[] = {
    {"dynpb", LoadDynpb},
#ifdef DYNPB_BENCH_UPB
    {"upb", LoadUpb},
#endif
#ifdef DYNPB_BENCH_LIBPROTOBUF
    {"libprotobuf", LoadLibprotobuf},
    {"generated", LoadGenerated},
#endif
};

// Returns the items with these names, or all if there are no names.
template <typename T, size_t N>
absl::StatusOr<std::vector<T>> Choose(const T (&all)[N],
                                      const std::vector<std::string>& names) {
  if (names.empty()) return std::vector<T>(all, all + N);
  std::vector<T> chosen;
  for (const std::string& name : names) {
    const T* found =
        absl::c_find_if(all, [&](const T& item) { return item.name == name; });
    if (found == all + N) {
      return absl::InvalidArgumentError("this build has no \"" + name + "\"");
    }
    chosen.push_back(*found);
  }
  return chosen;
}

RaceOptions RaceOptionsFromFlags() {
  RaceOptions options;
  options.iterations = absl::GetFlag(FLAGS_iterations);
  options.rounds = options.iterations > 0 ? 1 : absl::GetFlag(FLAGS_rounds);
  options.seconds_per_round = absl::GetFlag(FLAGS_seconds);
  return options;
}

Table EmptyTable(const Experiment& experiment,
                 const std::vector<Runtime>& runtimes) {
  Table table;
  table.caption = experiment.caption;
  // The other methods give ratios already.
  table.with_ratios = experiment.method == Method::kThroughput ||
                      experiment.method == Method::kLatency ||
                      experiment.method == Method::kArenaBytes;
  for (const Runtime& runtime : runtimes) {
    table.contenders.emplace_back(runtime.name);
  }
  return table;
}

// Adds the workload's row to the table of each experiment.
absl::Status AddRows(Workload workload, const std::vector<Runtime>& runtimes,
                     const std::vector<Experiment>& experiments,
                     std::vector<Table>& tables) {
  DYNPB_ASSIGN_OR_RETURN(
      const auto pool,
      LoadSchemaFromMemory({{workload.name, workload.descriptor_set}}));
  const MessageDescriptor* type = pool->FindMessage(workload.type);
  if (type == nullptr) return absl::NotFoundError("no type " + workload.type);
  std::vector<std::unique_ptr<Contender>> contenders;
  for (const Runtime& runtime : runtimes) {
    auto& contender = contenders.emplace_back(runtime.load(workload));
    if (contender && !ParsesAll(*contender, workload)) contender = nullptr;
  }
  for (size_t i = 0; i < experiments.size(); ++i) {
    const Experiment& experiment = experiments[i];
    DYNPB_ASSIGN_OR_RETURN(workload.json,
                           MakeJson(*type, workload.wire, experiment.json));
    tables[i].rows.push_back(
        {workload.name,
         Measure(experiment, workload, contenders, RaceOptionsFromFlags())});
    // A peer may lack an operation, and a type a scalar to extract. Any other
    // gap is a fault, and leaving it out of the mean would flatter dynpb.
    if (runtimes[0].load == LoadDynpb && !tables[i].rows.back().figures[0] &&
        experiment.operation != Operation::kExtract) {
      return absl::InternalError("dynpb failed at " +
                                 std::string(experiment.name) + " on " +
                                 workload.name);
    }
  }
  return absl::OkStatus();
}

absl::Status Run() {
  const std::string corpus = absl::GetFlag(FLAGS_corpus);
  if (corpus.empty()) return absl::InvalidArgumentError("--corpus is required");
  const auto experiments =
      Choose(kExperiments, absl::GetFlag(FLAGS_operations));
  if (!experiments.ok()) return experiments.status();
  const auto runtimes = Choose(kRuntimes, absl::GetFlag(FLAGS_contenders));
  if (!runtimes.ok()) return runtimes.status();
  const auto workloads = LoadCorpus(corpus, absl::GetFlag(FLAGS_workloads));
  if (!workloads.ok()) return workloads.status();

  std::vector<Table> tables;
  for (const Experiment& experiment : *experiments) {
    tables.push_back(EmptyTable(experiment, *runtimes));
  }
  for (const Workload& workload : *workloads) {
    DYNPB_RETURN_IF_ERROR(AddRows(workload, *runtimes, *experiments, tables));
  }
  for (const Table& table : tables) std::cout << FormatTable(table) << "\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace dynpb::bench

int main(int argc, char** argv) {
  absl::SetProgramUsageMessage("--corpus DIR [--operations A,B] ...");
  absl::FlagsUsageConfig usage;
  usage.contains_help_flags = [](absl::string_view file) {
    return absl::EndsWith(file, "bench/main.cc");
  };
  absl::SetFlagsUsageConfig(usage);
  absl::ParseCommandLine(argc, argv);
  const absl::Status status = dynpb::bench::Run();
  if (!status.ok()) std::cerr << "dynpb_bench: " << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
