#include "tests/bench/measure.h"

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace dynpb::bench {
namespace {

using Contenders = std::vector<std::unique_ptr<Contender>>;
using Figures = std::vector<std::optional<double>>;

// One way to run each contender.
struct Trial {
  Operation operation;
  const Workload& workload;
  int threads = 1;
};

// Of new messages, for all of the workload. Returns 0 if a parse fails.
size_t ArenaBytes(const Contender& contender, const Workload& workload) {
  size_t total = 0;
  for (const std::string& wire : workload.wire) {
    const size_t bytes = contender.ArenaBytes(wire);
    if (bytes == 0) return 0;
    total += bytes;
  }
  return total;
}

// Each payload ten times over, which is one message with longer lists.
Workload TenTimes(const Workload& workload) {
  Workload larger = workload;
  for (std::string& wire : larger.wire) {
    const std::string once = wire;
    for (int i = 1; i < 10; ++i) wire += once;
  }
  return larger;
}

// Returns the seconds of each contender in the first trial, then in the next.
Figures Time(const std::vector<Trial>& trials, const Contenders& contenders,
             const RaceOptions& options) {
  std::vector<Entrant> entrants;
  for (const Trial& trial : trials) {
    for (const std::unique_ptr<Contender>& contender : contenders) {
      for (Task& task : entrants.emplace_back(trial.threads)) {
        if (!contender) continue;
        task = contender->Prepare(trial.operation, trial.workload);
      }
    }
  }
  return Race(entrants, options);
}

// Each contender's time for `a`, over its time for `b`.
Figures TimeRatios(const Trial& a, const Trial& b, const Contenders& contenders,
                   const RaceOptions& options) {
  const Figures seconds = Time({a, b}, contenders, options);
  Figures ratios(contenders.size());
  for (size_t i = 0; i < ratios.size(); ++i) {
    const std::optional<double>& other = seconds[ratios.size() + i];
    if (seconds[i] && other) ratios[i] = *seconds[i] / *other;
  }
  return ratios;
}

// Each contender's arena bytes for `workload`, over `unit(contender)`.
template <typename Unit>
Figures ArenaRatios(const Workload& workload, const Contenders& contenders,
                    Unit unit) {
  Figures ratios(contenders.size());
  for (size_t i = 0; i < ratios.size(); ++i) {
    const double bytes =
        contenders[i] ? ArenaBytes(*contenders[i], workload) : 0;
    if (bytes > 0) ratios[i] = bytes / unit(*contenders[i]);
  }
  return ratios;
}

template <typename Function>
Figures Transform(Figures figures, Function function) {
  for (std::optional<double>& figure : figures) {
    if (figure) figure = function(*figure);
  }
  return figures;
}

}  // namespace

bool ParsesAll(const Contender& contender, const Workload& workload) {
  return ArenaBytes(contender, workload) > 0;
}

Figures Measure(const Experiment& experiment, const Workload& workload,
                const Contenders& contenders, const RaceOptions& options) {
  const Operation operation = experiment.operation;
  const Trial trial = {operation, workload};
  const size_t size = workload.WireBytes();
  switch (experiment.method) {
    case Method::kThroughput:
      return Transform(Time({trial}, contenders, options),
                       [size](double seconds) { return size / seconds / 1e6; });
    case Method::kLatency:
      return Transform(Time({trial}, contenders, options),
                       [](double seconds) { return seconds * 1e6; });
    case Method::kArenaBytes:
      return ArenaRatios(workload, contenders,
                         [size](const Contender&) { return size; });
    case Method::kSpeedup:
      return TimeRatios({Operation::kParse, workload}, trial, contenders,
                        options);
    case Method::kTwoThreads:
      return TimeRatios(trial, {operation, workload, 2}, contenders, options);
    case Method::kTenTimesTime:
      return TimeRatios({operation, TenTimes(workload)}, trial, contenders,
                        options);
    case Method::kTenTimesMemory:
      return ArenaRatios(TenTimes(workload), contenders,
                         [&workload](const Contender& contender) {
                           return ArenaBytes(contender, workload);
                         });
  }
  return {};
}

}  // namespace dynpb::bench
