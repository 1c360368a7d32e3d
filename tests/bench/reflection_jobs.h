// What generic code does with a message, written once for each runtime. Like
// workload.h, this includes no Abseil.

#ifndef DYNPB_TESTS_BENCH_REFLECTION_JOBS_H_
#define DYNPB_TESTS_BENCH_REFLECTION_JOBS_H_

#include <cstdint>
#include <functional>

#include "tests/bench/workload.h"

namespace dynpb::bench {

// Makes one pass over the orders, and returns a sum of all that it has read or
// built. Every runtime must get the same.
using Job = std::function<uint64_t()>;

struct ReflectionJobs {
  Job walk;     // Reads every declared field, at any depth.
  Job by_name;  // Reads each field of each line by its name.
  Job build;    // Makes a new order of `kLinesInOrder` lines.
  Job sum;      // Adds up the doubles of `samples`.
  Job option;   // Reads a custom option of each field of a line.
};

inline constexpr int kLinesInOrder = 100;

// Each is given orders, and one message that has only samples. The schema is in
// reflection_main.cc.
ReflectionJobs DynpbJobs(const Workload& orders, const Workload& samples);
ReflectionJobs LibprotobufJobs(const Workload& orders, const Workload& samples);

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_REFLECTION_JOBS_H_
