#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

class DiffTest : public ShellTest {
 protected:
  DiffTest() {
    Write("a.json", R"({"id": 1, "customer": {"email": "a@b"}})");
    Write("b.txtpb", R"(id: 2 customer { email: "c@d" } lines { sku: "tea" })");
  }
};

TEST_F(DiffTest, ListsThePathsThatDifferAndExitsWithOne) {
  ExpectSuccesses({
      {"compare a.json b.txtpb; echo $?",
       "id: 1 -> 2\ncustomer.email: [REDACTED] -> [REDACTED]\n"
       "lines[0]: (unset) -> { sku: \"tea\" }\n1\n"},
      {"compare a.json b.txtpb --ignore id,lines --show-redacted -o out; "
       "echo $?; cat out",
       "1\ncustomer.email: \"a@b\" -> \"c@d\"\n"},
      {"convert a.json | gzip | compare a.json -", ""},
      {"compare a.json b.txtpb --ignore id,customer,lines", ""},
      {"wire '1: 1' > a; wire '1: 1 20: 1' > b; compare a b | cut -d: -f1; "
       "compare a b --ignore-unknown-fields",
       "(unknown)\n"},
  });
}

TEST_F(DiffTest, FloatsMayHaveATolerance) {
  ExpectSuccesses({{R"(echo 100 > x.json; echo 100.5 > y.json
    for flag in --float-margin=0.1 --float-margin=1 --float-fraction=0.01; do
      dynpb diff -t DoubleValue x.json y.json $flag > /dev/null; echo $?
    done)",
                    "1\n0\n0\n"}});
}

TEST_F(DiffTest, StreamsAreComparedMessageByMessage) {
  Write("x.jsonl", "{\"id\": 1}\n{\"id\": 2}\n");
  Write("y.json", R"([{"id": 1}, {"id": 3}, {}])");
  ExpectSuccesses({{"compare x.jsonl y.json; echo $?",
                    "message 2: id: 2 -> 3\nmessage 3: only in y.json\n1\n"}});
}

TEST_F(DiffTest, AnyTroubleExitsWithTwo) {
  ExpectFailures(
      2, {
             {"compare a.json", "two inputs"},
             {"compare - -", "standard input"},
             {"compare a.json absent", "absent: No such file"},
             {"echo x > bad.json; compare a.json bad.json", "bad.json:1"},
             {"compare a.json a.json --ignore di", "di"},
             {"compare a.json a.json --float-margin -1", "from 0 up"},
             {"compare a.json b.txtpb > /dev/full", "No space left"},
         });
}

}  // namespace
}  // namespace dynpb::test
