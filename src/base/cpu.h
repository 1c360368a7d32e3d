// The one place that decides which vector instructions run.
//
// A routine with vector versions takes a `CpuLevel`, so that tests can hold
// each version to the portable one. Other callers pass `BestCpuLevel()`.

#ifndef DYNPB_SRC_BASE_CPU_H_
#define DYNPB_SRC_BASE_CPU_H_

#include <cstdint>

#if defined(__x86_64__)
#define DYNPB_X86_64 1
// Marks a function that may run only at `CpuLevel::kAvx2` or above.
#define DYNPB_TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#endif

namespace dynpb::internal {

// Each level includes those before it.
enum class CpuLevel : uint8_t { kPortable, kAvx2 };

inline CpuLevel BestCpuLevel() {
#ifdef DYNPB_X86_64
  // These read a word that the compiler's runtime fills in at start-up. Before
  // that they say no, which is safe. Every processor with these two has the
  // rest.
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
    return CpuLevel::kAvx2;
  }
#endif
  return CpuLevel::kPortable;
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_BASE_CPU_H_
