// The runtimes that the benchmark compares, behind one interface.

#ifndef DYNPB_TESTS_BENCH_CONTENDER_H_
#define DYNPB_TESTS_BENCH_CONTENDER_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "tests/bench/operation.h"
#include "tests/bench/workload.h"

namespace dynpb::bench {

// Makes one pass over a workload, and returns whether it succeeded. A task owns
// its messages and buffers, so different tasks may run on different threads.
using Task = std::function<bool()>;

// A task that calls `handle` once with each of `items`, which outlive it.
template <typename Items, typename Handle>
Task Pass(const Items& items, Handle handle) {
  return [&items, handle = std::move(handle)]() mutable {
    bool ok = true;
    for (const auto& item : items) ok &= handle(item);
    return ok;
  };
}

// The same for what `parse` makes of each message, beforehand.
template <typename Parse, typename Handle>
Task PassOverParsed(const Messages& wire, Parse parse, Handle handle) {
  const auto parsed = std::make_shared<std::vector<decltype(parse(wire[0]))>>();
  parsed->reserve(wire.size());
  for (const std::string& message : wire) parsed->push_back(parse(message));
  return [parsed, pass = Pass(*parsed, std::move(handle))] { return pass(); };
}

// One runtime with one schema loaded.
class Contender {
 public:
  virtual ~Contender() = default;

  // Returns an empty task if the runtime has no such operation. The task refers
  // to this contender and to `workload`, all of whose messages it can parse.
  virtual Task Prepare(Operation operation, const Workload& workload) const = 0;

  // The bytes that a new message holds after parsing `wire`, or 0 on failure.
  virtual size_t ArenaBytes(const std::string& wire) const = 0;
};

// Returns null if it can't load the workload's type.
using Loader = std::unique_ptr<Contender> (*)(const Workload&);

inline Task FirstUse(Loader load, const Workload& workload) {
  return [load, &workload] {
    const std::unique_ptr<Contender> fresh = load(workload);
    return fresh && fresh->ArenaBytes(workload.wire[0]) > 0;
  };
}

std::unique_ptr<Contender> LoadDynpb(const Workload& workload);
std::unique_ptr<Contender> LoadLibprotobuf(const Workload& workload);
std::unique_ptr<Contender> LoadGenerated(const Workload& workload);
std::unique_ptr<Contender> LoadUpb(const Workload& workload);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_CONTENDER_H_
