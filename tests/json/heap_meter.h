// Counts what the program takes from the heap.

#ifndef DYNPB_TESTS_JSON_HEAP_METER_H_
#define DYNPB_TESTS_JSON_HEAP_METER_H_

#include <cstddef>

namespace dynpb::test {

// The allocations of this thread so far. The first call starts the count.
size_t AllocationCount();

// The bytes that all threads hold now.
size_t HeapBytes();

}  // namespace dynpb::test

#endif  // DYNPB_TESTS_JSON_HEAP_METER_H_
