// Reads a folder of workloads:
//
//   workloads.tsv   a heading, then rows of: name, schema, type, payload
//   schemas/        the import path
//   payloads/       binary messages

#ifndef DYNPB_TESTS_BENCH_CORPUS_H_
#define DYNPB_TESTS_BENCH_CORPUS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace dynpb::bench {

// Every contender gets the same bytes, schema included.
struct Workload {
  std::string name;
  std::string descriptor_set;  // Each file follows those that it imports.
  std::string type;
  std::string wire;
  std::string json;  // The same message.
};

// Loads the workloads in `names`, or all if it is empty.
absl::StatusOr<std::vector<Workload>> LoadCorpus(
    const std::string& folder, const std::vector<std::string>& names);

// The payload ten times over, which is one message with longer lists.
Workload TenTimes(const Workload& workload);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_CORPUS_H_
