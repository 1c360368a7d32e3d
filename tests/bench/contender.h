// The runtimes that the benchmark compares, behind one interface.

#ifndef DYNPB_TESTS_BENCH_CONTENDER_H_
#define DYNPB_TESTS_BENCH_CONTENDER_H_

#include <cstddef>
#include <functional>
#include <memory>

#include "tests/bench/corpus.h"
#include "tests/bench/operation.h"

namespace dynpb::bench {

// Does an operation once, and returns whether it succeeded. A task owns its
// messages and buffers, so different tasks may run on different threads.
using Task = std::function<bool()>;

// One runtime with one schema loaded.
class Contender {
 public:
  virtual ~Contender() = default;

  // Returns an empty task if the runtime has no such operation. The task refers
  // to this contender and to `workload`, whose schema is the loaded one.
  virtual Task Prepare(Operation operation, const Workload& workload) const = 0;

  // The bytes that a new message's arena holds after parsing `workload`.
  virtual size_t ArenaBytes(const Workload& workload) const = 0;
};

// Each returns null if it can't load the workload's type.
std::unique_ptr<Contender> LoadDynpb(const Workload& workload);
std::unique_ptr<Contender> LoadLibprotobuf(const Workload& workload);
std::unique_ptr<Contender> LoadGenerated(const Workload& workload);
std::unique_ptr<Contender> LoadUpb(const Workload& workload);
std::unique_ptr<Contender> LoadUpbWithoutFastTable(const Workload& workload);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_CONTENDER_H_
