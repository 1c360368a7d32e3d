// The input that every contender gets. Like contender.h, this includes no
// Abseil, because libprotobuf is compiled with its own.

#ifndef DYNPB_TESTS_BENCH_WORKLOAD_H_
#define DYNPB_TESTS_BENCH_WORKLOAD_H_

#include <cstddef>
#include <string>
#include <vector>

namespace dynpb::bench {

using Messages = std::vector<std::string>;

struct Workload {
  size_t WireBytes() const {
    size_t size = 0;
    for (const std::string& message : wire) size += message.size();
    return size;
  }

  std::string name;
  std::string descriptor_set;  // Each file follows those that it imports.
  std::string type;
  Messages wire;  // At least one.
  Messages json;  // The same messages, if the operation needs them.
};

}  // namespace dynpb::bench

#endif  // DYNPB_TESTS_BENCH_WORKLOAD_H_
