// The input is a binary `FileDescriptorSet`, which is loaded with repairs.

#include <cstddef>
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

std::string SetOf(const DescriptorPool& pool) {
  std::string set;
  Must(SerializeDescriptorSet(pool.files(), &set));
  return set;
}

void Run(std::string_view input) {
  const std::vector<SchemaFile> files = {{"set.binpb", std::string(input)}};
  size_t warnings = 0;
  size_t errors = 0;
  LoadOptions options;
  options.repair_descriptors = true;
  options.on_diagnostic = [&](const SchemaDiagnostic& each) {
    ++(each.severity == SchemaDiagnostic::Severity::kError ? errors : warnings);
  };
  const auto repaired = LoadSchemaFromMemory(files, options);
  repaired.ok() ? CheckPool(**repaired) : CheckError(repaired.status());
  Check(repaired.ok() == (errors == 0));

  // Only what is refused is repaired, and never in silence.
  if (const auto strict = LoadSchemaFromMemory(files); strict.ok()) {
    Check(repaired.ok() && warnings == 0);
    CheckEqual(SetOf(**repaired), SetOf(**strict));
  } else {
    Check(!repaired.ok() || warnings != 0);
  }

  CheckSmallBudget(options, input.size(), [&](const LoadOptions& small) {
    return LoadSchemaFromMemory(files, small).status();
  });
}

std::vector<std::string> Seeds() {
  return {
      // protobuf.js: no imports, and its own maps and standard types.
      test::Wire(R"(
        1: {1: {"a.proto"} 2: {"a"} 12: {"proto3"} 4: {1: {"A"}
              2: {1: {"m"} 3: 1 4: 3 5: 11 6: {"M"}}
              2: {1: {"t"} 3: 2 4: 1 5: 11 6: {"google.protobuf.Empty"}}
              3: {1: {"M"} 7: {7: 1} 2: {1: {"key"} 3: 1 4: 1 5: 9}
                  2: {1: {"value"} 3: 2 4: 1 5: 11 6: {"b.B"}}}}}
        1: {1: {"b.proto"} 2: {"b"} 12: {"proto3"} 4: {1: {"B"}}}
        1: {1: {"google_protobuf.proto"} 2: {"google.protobuf"} 4: {1: {"Empty"}}})"),
      // protobuf.js: proto2 that is called proto3.
      test::Wire(R"(
        1: {1: {"root.proto"} 12: {"proto3"}
            4: {1: {"A"} 5: {1: 5 2: 9} 9: {1: 4 2: 4} 3: {1: {"G"}}
                2: {1: {"e"} 3: 1 4: 2 5: 14 6: {"E"} 7: {"V"} 8: {2: 0}}
                2: {1: {"g"} 3: 2 4: 1 5: 10 6: {"G"}}
                2: {1: {".x"} 3: 9 4: 1 5: 5}}
            5: {1: {"E"} 2: {1: {"V"} 2: 1}}
            7: {1: {"x"} 2: {".A"} 3: 9 4: 3 5: 5 8: {2: 0}}})"),
      // Go: a file under two paths, imported by a third, and a missing import.
      test::Wire(R"(
        1: {1: {"a"} 3: {"x/b"} 3: {"options"} 10: 0
            6: {1: {"S"} 2: {1: {"R"} 2: {".B"} 3: {".B"}}}}
        1: {1: {"b"} 4: {1: {"B"}}}
        1: {1: {"c"} 4: {1: {"B"}}})"),
      // The server's own file at a built-in path, and an import of no path.
      test::Wire(R"(
        1: {1: {"a"} 3: {""} 6: {1: {"S"} 2: {1: {"R"} 2: {".B"} 3: {".B"}}}}
        1: {1: {"google/api/http.proto"} 4: {1: {"B"}}})"),
  };
}

}  // namespace

const Target targets::repaired_set = {Run, Seeds, 0};

}  // namespace dynpb::fuzz
