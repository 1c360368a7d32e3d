// Finds one row of an experiment's table.

#ifndef DYNPB_TESTS_BENCH_MEASURE_H_
#define DYNPB_TESTS_BENCH_MEASURE_H_

#include <memory>
#include <optional>
#include <vector>

#include "tests/bench/contender.h"
#include "tests/bench/operation.h"
#include "tests/bench/race.h"
#include "tests/bench/workload.h"

namespace dynpb::bench {

bool ParsesAll(const Contender& contender, const Workload& workload);

// Returns a figure for each contender. There is none for one that is null, that
// lacks the operation, or that fails at it.
std::vector<std::optional<double>> Measure(
    const Experiment& experiment, const Workload& workload,
    const std::vector<std::unique_ptr<Contender>>& contenders,
    const RaceOptions& options);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_MEASURE_H_
