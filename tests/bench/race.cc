#include "tests/bench/race.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/base/attributes.h"
#include "benchmark/benchmark.h"

namespace dynpb::bench {
namespace {

// Keeps each entrant's best time. A benchmark is named by its entrant's index.
class BestTimes : public benchmark::BenchmarkReporter {
 public:
  explicit BestTimes(size_t entrants) : seconds_(entrants) {}

  bool ReportContext(const Context&) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      std::optional<double>& best =
          seconds_[std::stoul(run.run_name.function_name)];
      const double seconds = run.real_accumulated_time / run.iterations;
      best = std::min(seconds, best.value_or(seconds));
    }
  }

  const std::vector<std::optional<double>>& seconds() const { return seconds_; }

 private:
  std::vector<std::optional<double>> seconds_;
};

// Holds all that is timed and nothing else, so that a profiler can be told to
// count here only: valgrind --tool=callgrind --toggle-collect='*TimedLoop*'.
ABSL_ATTRIBUTE_NOINLINE void TimedLoop(const Task& task, int64_t iterations) {
  for (int64_t i = 0; i < iterations; ++i) benchmark::DoNotOptimize(task());
}

// The second run lets an arena settle on the size that the first one needed.
bool WarmUp(const Task& task) { return task && task() && task(); }

int64_t IterationsPerRound(const Task& task, const RaceOptions& options) {
  if (options.iterations > 0) return options.iterations;
  using Clock = std::chrono::steady_clock;
  constexpr int kSampleFraction = 8;
  const Clock::time_point start = Clock::now();
  const auto end = start + std::chrono::duration<double>(
                               options.seconds_per_round / kSampleFraction);
  int64_t count = 0;
  do {
    task();
    ++count;
  } while (Clock::now() < end);
  const std::chrono::duration<double> elapsed = Clock::now() - start;
  return std::max<int64_t>(1,
                           count * options.seconds_per_round / elapsed.count());
}

void Register(size_t index, const Entrant& entrant, int64_t iterations) {
  const auto run = [&entrant](benchmark::State& state) {
    while (state.KeepRunningBatch(state.max_iterations)) {
      TimedLoop(entrant[state.thread_index()], state.max_iterations);
    }
  };
  benchmark::RegisterBenchmark(std::to_string(index).c_str(), run)
      ->Iterations(iterations)
      ->Threads(static_cast<int>(entrant.size()))
      ->UseRealTime();
}

}  // namespace

std::vector<std::optional<double>> Race(const std::vector<Entrant>& entrants,
                                        const RaceOptions& options) {
  std::vector<int64_t> iterations;
  for (const Entrant& entrant : entrants) {
    const bool works = std::all_of(entrant.begin(), entrant.end(), WarmUp);
    iterations.push_back(works ? IterationsPerRound(entrant[0], options) : 0);
  }
  bool any = false;
  for (int round = 0; round < options.rounds; ++round) {
    for (size_t i = 0; i < entrants.size(); ++i) {
      if (iterations[i] == 0) continue;
      Register(i, entrants[i], iterations[i]);
      any = true;
    }
  }
  BestTimes best(entrants.size());
  if (any) benchmark::RunSpecifiedBenchmarks(&best);
  benchmark::ClearRegisteredBenchmarks();
  return best.seconds();
}

}  // namespace dynpb::bench
