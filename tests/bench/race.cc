#include "tests/bench/race.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/base/attributes.h"
#include "benchmark/benchmark.h"

namespace dynpb::bench {
namespace {

using Clock = std::chrono::steady_clock;

double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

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
// count here only. scripts/check_instructions.py knows it by its name.
ABSL_ATTRIBUTE_NOINLINE void TimedLoop(const Task& task, int64_t iterations) {
  for (int64_t i = 0; i < iterations; ++i) benchmark::DoNotOptimize(task());
}

// The second run lets an arena settle on the size that the first one needed.
bool WarmUp(const Task& task) { return task && task() && task(); }

int64_t IterationsPerRound(const Task& task, const RaceOptions& options) {
  if (options.iterations > 0) return options.iterations;
  const Clock::time_point start = Clock::now();
  int64_t count = 0;
  do {
    task();
    ++count;
  } while (SecondsSince(start) < options.seconds_per_round / 8);
  return std::max<int64_t>(
      1, count * options.seconds_per_round / SecondsSince(start));
}

// Returns once `count` threads have called it with `arrived`.
void Meet(std::atomic<size_t>* arrived, size_t count) {
  ++*arrived;
  while (*arrived < count) std::this_thread::yield();
}

// Google Benchmark would average the threads' own times, which hides any time
// that one of them spent waiting for a core. So they start and stop together.
void Register(size_t index, const Entrant& entrant, int64_t iterations) {
  struct Gates {
    std::atomic<size_t> start{0};
    std::atomic<size_t> finish{0};
  };
  const auto run =
      [&entrant, gates = std::make_shared<Gates>()](benchmark::State& state) {
        while (state.KeepRunningBatch(state.max_iterations)) {
          Meet(&gates->start, entrant.size());
          const Clock::time_point start = Clock::now();
          TimedLoop(entrant[state.thread_index()], state.max_iterations);
          Meet(&gates->finish, entrant.size());
          state.SetIterationTime(SecondsSince(start));
        }
      };
  benchmark::RegisterBenchmark(std::to_string(index).c_str(), run)
      ->Iterations(iterations)
      ->Threads(static_cast<int>(entrant.size()))
      ->UseManualTime();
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
