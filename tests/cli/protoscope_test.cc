#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

using ProtoscopeTest = ShellTest;

TEST_F(ProtoscopeTest, AssemblesToAnyWireFormat) {
  Write("a.txt", "1: 150");
  ExpectSuccesses({
      {"dynpb assemble a.txt", "\x08\x96\x01"},
      {"dynpb assemble --to base64 < a.txt", "CJYB\n"},
      {"dynpb assemble a.txt --to-stream grpc -o a.hex; cat a.hex",
       "0000000003089601\n"},
  });
  ExpectFailures(1, {{"printf '1: 1\\n2: {' > b; dynpb assemble b",
                      "error: b:2:4: this brace is never closed"}});
}

TEST_F(ProtoscopeTest, InspectsWithAndWithoutASchema) {
  ExpectSuccesses({
      {"wire '1: 7 6: 1' | dynpb inspect", "1: 7\n6: 1\n"},
      {"wire '1: 7 6: 1' | inspect",
       "1: 7  # id\n6: 1  # status = STATUS_PLACED\n"},
      {"wire '{1: 7} {}' | dynpb inspect --from-stream delimited",
       "# message 1 (at byte 0): 2 bytes\n1: 7\n# message 2 (at byte 3): 0 "
       "bytes\n"},
  });
}

TEST_F(ProtoscopeTest, BrokenBytesAreShownWithAWarningAndAssembleAgain) {
  ExpectSuccesses({
      {"head -c 20 schemas/shop/order.binpb > cut; inspect cut | dynpb "
       "assemble | cmp - cut",
       "", "warning: cut: "},
      {"gzip < cut > zipped; dynpb inspect zipped | dynpb assemble | cmp - "
       "zipped",
       "", "gunzip"},
      {"echo '{}' > a.json; dynpb inspect a.json | dynpb assemble", "{}\n",
       "JSON"},
  });
}

}  // namespace
}  // namespace dynpb::test
