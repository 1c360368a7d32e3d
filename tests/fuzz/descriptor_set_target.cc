// The input is a binary `FileDescriptorSet`.

#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor_set.h"
#include "dynpb/load_schema.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

void Run(std::string_view input) {
  CheckLoad({{"set.binpb", std::string(input)}});
}

std::vector<std::string> Seeds() {
  DescriptorSetOptions options;
  options.include_imports = false;
  std::vector<std::string> seeds;
  for (const std::string& source : SchemaSeeds()) {
    const test::Schema schema(source);
    Must(SerializeDescriptorSet({schema.pool().FindFile("test.proto")},
                                &seeds.emplace_back(), options));
  }
  // Two files with a public import, and an option that is yet to be resolved.
  seeds.push_back(test::Wire(R"(
    1: {1: {"a"} 3: {"b"} 10: 0 4: {1: {"A"} 2: {1: {"f"} 3: 1 4: 1 6: {"B"}}}}
    1: {1: {"b"} 4: {1: {"B"} 7: {999: {2: {1: {"deprecated"} 2: 0}
                                        3: {"true"}}}}})"));
  return seeds;
}

}  // namespace

const Target targets::descriptor_set = {Run, Seeds, 0};

}  // namespace dynpb::fuzz
