// Makes the JSON that the contenders read, as different clients would write it.

#ifndef DYNPB_TESTS_BENCH_JSON_INPUT_H_
#define DYNPB_TESTS_BENCH_JSON_INPUT_H_

#include "absl/status/statusor.h"
#include "dynpb/descriptor.h"
#include "tests/bench/operation.h"
#include "tests/bench/workload.h"

namespace dynpb::bench {

// The result is the same in every run, and is empty for `JsonStyle::kNone`.
absl::StatusOr<Messages> MakeJson(const MessageDescriptor& type,
                                  const Messages& wire, JsonStyle style);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_JSON_INPUT_H_
