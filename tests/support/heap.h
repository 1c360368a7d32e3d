// Meters what the calling thread takes through `operator new`, and makes that
// fail on request. Not available under ThreadSanitizer, where it counts
// nothing.

#ifndef DYNPB_TESTS_SUPPORT_HEAP_H_
#define DYNPB_TESTS_SUPPORT_HEAP_H_

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"

namespace dynpb::test {

struct HeapUse {
  size_t allocations = 0;
  size_t total_bytes = 0;  // Of all allocations, freed or not.
  size_t peak_bytes = 0;   // The most held at once, above the level before.
  int64_t kept_bytes = 0;  // Held at the end, above the level before.
};

HeapUse MeasureHeap(absl::FunctionRef<void()> call);

// The bytes that all threads hold now.
int64_t HeapBytesHeld();

// Runs `call` with its allocation number `index`, from 0, throwing `bad_alloc`,
// and catches that. Returns false if `call` made too few allocations to fail.
//
//   for (size_t i = 0; FailAllocation(i, call); ++i) CheckNothingLeaked();
bool FailAllocation(size_t index, absl::FunctionRef<void()> call);

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_SUPPORT_HEAP_H_
