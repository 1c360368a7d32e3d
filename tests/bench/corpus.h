// Reads a folder of workloads. Its workloads.tsv has a heading and then a row
// for each workload, in one of two forms.
//
// Streams of distinct messages have the columns `name` and `type`:
//
//   NAME/schema.binpb        a descriptor set with all imports
//   NAME/messages.delimited  the messages, each after a varint length
//
// Single payloads also have the columns `schema` and `payload`:
//
//   schemas/                 the import path
//   payloads/                binary messages

#ifndef DYNPB_TESTS_BENCH_CORPUS_H_
#define DYNPB_TESTS_BENCH_CORPUS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "tests/bench/workload.h"

namespace dynpb::bench {

// Loads the workloads in `names`, or all if it is empty. They have no JSON.
absl::StatusOr<std::vector<Workload>> LoadCorpus(
    const std::string& folder, const std::vector<std::string>& names);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_CORPUS_H_
