// The input is `.proto` source. Form feeds cut it into the files "a", "b", "c".

#include <string>
#include <string_view>
#include <vector>

#include "dynpb/load_schema.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"

namespace dynpb::fuzz {
namespace {

void Run(std::string_view input) {
  std::vector<SchemaFile> files;
  for (const char* name : {"a", "b", "c"}) {
    if (input.empty()) break;
    files.push_back({name, std::string(TakeUntil('\f', &input))});
  }
  CheckLoad(files);
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds = SchemaSeeds();
  seeds.emplace_back(
      "import 'b'; message A { optional p.C c = 1; } "
      "extend p.C { optional A a = 1; }\f"
      "import public 'c'; import weak 'google/protobuf/empty.proto';\f"
      "package p; message C { extensions 1; }");
  return seeds;
}

}  // namespace

const Target targets::proto = {Run, Seeds};

}  // namespace dynpb::fuzz
