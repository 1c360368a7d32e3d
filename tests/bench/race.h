// Times tasks against each other, through Google Benchmark.
//
// A machine's speed drifts, so the tasks take turns in short rounds, and each
// keeps its best round. Their ratios then hold even where their times don't.

#ifndef DYNPB_TESTS_BENCH_RACE_H_
#define DYNPB_TESTS_BENCH_RACE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "tests/bench/contender.h"

namespace dynpb::bench {

struct RaceOptions {
  int rounds = 5;
  double seconds_per_round = 0.02;
  // If positive, each round runs a task exactly this often.
  int64_t iterations = 0;
};

// Tasks that run at the same time, each on its own thread.
using Entrant = std::vector<Task>;

// Returns the seconds that pass per completed task, for each entrant. There is
// no time for one with a task that is empty or fails.
std::vector<std::optional<double>> Race(const std::vector<Entrant>& entrants,
                                        const RaceOptions& options);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_RACE_H_
