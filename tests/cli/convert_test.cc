#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

using ConvertTest = ShellTest;

TEST_F(ConvertTest, TakesAnyFormatToAnyOther) {
  Write("a.binpb", "\x08\x96\x01");
  Write("a.json", "{\"id\":\"150\"}\n");
  Write("a.txtpb", "id: 150\n");
  Write("a.hex", "089601\n");
  Write("a.base64", "CJYB\n");
  ExpectSuccesses({
      {R"(
    for from in binpb json txtpb hex base64; do
      for to in binpb json txtpb hex base64; do
        convert --from $from --to $to < a.$from | cmp - a.$to
        convert a.$from -o b.$to && cmp b.$to a.$to
      done
    done)",
       ""},
      {"convert < a.binpb", "{\"id\":\"150\"}\n"},
      {"convert --from txtpb - < a.txtpb", "\x08\x96\x01"},
      {"cp a.hex wrong.json; convert --from hex wrong.json --to txtpb",
       "id: 150\n"},
      {"convert --to txtpb", ""},
  });
}

TEST_F(ConvertTest, MergesSeveralInputsInOrder) {
  Write("a.json", R"({"id": 1, "note": "a", "lines": [{"sku": "x"}]})");
  Write("b.txtpb", R"(note: "b" lines { sku: "y" })");
  ExpectSuccesses({
      {"convert a.json b.txtpb --to json",
       R"({"id":"1","note":"b","lines":[{"sku":"x"},{"sku":"y"}]})"
       "\n"},
      {"wire '1: 5' > a; wire '1: 0' > b; convert a b; convert b a",
       "{}\n{\"id\":\"5\"}\n"},
  });
}

TEST_F(ConvertTest, HasAFlagForEachOption) {
  Write("any.proto", R"(syntax = "proto3"; import "google/protobuf/any.proto";
                        message Box { google.protobuf.Any any = 1; })");
  ExpectSuccesses({
      {"wire '1: 7' | convert --indent 1", "{\n \"id\": \"7\"\n}\n"},
      {"wire '1: 7' | convert --unquoted-int64", "{\"id\":7}\n"},
      {"wire '6: 2' | convert --enums-as-numbers", "{\"status\":2}\n"},
      {"wire '4: {3: 5}' | convert --use-proto-names",
       "{\"lines\":[{\"price_cents\":\"5\"}]}\n"},
      {"convert --print-defaults",
       R"({"id":"0","note":"","lines":[],"labels":{},"status":"STATUS_UNSPECIFIED"})"
       "\n"},
      {R"(wire '2: {"<"}' | convert --html-safe)", "{\"note\":\"\\u003c\"}\n"},
      {"wire '1: 7 3: {1: 8}' | convert --to txtpb --single-line",
       "id: 7 customer { id: 8 }\n"},
      {R"(wire '2: {"é"}' | convert --to txtpb --unescaped-utf8)",
       "note: \"é\"\n"},
      {R"(wire '1: {1: {"type.googleapis.com/Box"}}' |
          dynpb convert -s any.proto -t Box --to txtpb --expand-any --single-line)",
       "any { [type.googleapis.com/Box] { } }\n"},
      {R"(wire '5: {1: {"b"}} 5: {1: {"a"}}' | convert --to hex --deterministic)",
       "2a050a016112002a050a01621200\n"},
      {"wire '1: 7 9: 1' | convert --to hex", "08074801\n"},
      {"wire '1: 7 9: 1' | convert --to hex --discard-unknown-fields",
       "0807\n"},
      {R"(echo '{"id": 7, "x": 1}' | convert --from json --to hex --ignore-unknown-fields)",
       "0807\n"},
      {"echo 'id: 7 x: 1' | convert --from txtpb --to hex "
       "--ignore-unknown-fields",
       "0807\n"},
      {R"(echo '{"id": 7, "status": "LOST"}' |
          convert --from json --to hex --ignore-unknown-enum-values)",
       "0807\n"},
  });
}

TEST_F(ConvertTest, KeepsAndDropsFields) {
  Write("a.txtpb",
        R"(id: 1 note: "n" customer { id: 2 name: "Ada" email: "a@b" })");
  ExpectSuccesses({
      {"convert a.txtpb --to json --keep id,customer.id --keep note",
       R"({"id":"1","note":"n","customer":{"id":"2"}})"
       "\n"},
      {"convert --drop customer,id a.txtpb --to json", "{\"note\":\"n\"}\n"},
      {"convert a.txtpb --to json --keep customer --drop customer.id "
       "--drop-option debug_redact",
       "{\"customer\":{\"name\":\"Ada\"}}\n"},
  });
  ExpectFailures(1, {{"convert a.txtpb --drop customer.emial", "emial"},
                     {"convert a.txtpb --drop-option secret", "secret"}});
}

TEST_F(ConvertTest, OnlyWarnsOfMissingRequiredFields) {
  Write("r.proto", "syntax = 'proto2'; message R { required int32 a = 1; }");
  ExpectSuccesses({
      {"dynpb convert -s r.proto -t R", "{}\n",
       "warning: missing required fields: a"},
      {"dynpb convert -s r.proto -t R --allow-partial", "{}\n"},
      {"printf '\\0\\0' | dynpb convert -s r.proto -t R --from-stream "
       "delimited 2>&1 | "
       "grep -c warning",
       "1\n"},
  });
}

TEST_F(ConvertTest, FindsATypeByItsShortName) {
  Write("two.proto",
        R"(syntax = "proto3"; package p; import "google/protobuf/empty.proto";
      message A { message Item {} } message B { message Item {} }
      message Empty { int32 own = 1; })");
  ExpectSuccesses({
      {"for t in A p.A .p.A B.Item example.com/p.B; do dynpb convert -s "
       "two.proto -t $t; done",
       "{}\n{}\n{}\n{}\n{}\n"},
      {"wire '1: 1' | dynpb convert -s two.proto -t Empty", "{\"own\":1}\n"},
  });
  ExpectFailures(
      1, {
             {"dynpb convert -s two.proto -t Item",
              "it may be p.A.Item, p.B.Item"},
             {"dynpb convert -s two.proto -t q.Itme",
              "did you mean p.A.Item, p.B.Item?"},
             {"dynpb convert -s two.proto -t Unheard", "it has p.A, p.A.Item"},
         });
}

TEST_F(ConvertTest, AnAnyOfAnUnknownTypeHasWaysOut) {
  ASSERT_EQ(Run(R"(wire '1: {"x/shop.Line"} 2: {2: 3}' > any)").status, 0);
  ExpectFailures(
      1, {
             {"dynpb convert -t Any any",
              "with -s, or see its bytes with --to txtpb"},
             {R"(echo '{"@type": "x/A"}' | dynpb convert -t Any --from json)",
              "declares that type with -s"},
         });
  ExpectSuccesses({
      {"dynpb convert -t Any any --to txtpb | wc -l", "2\n"},
      {"dynpb convert -t Any any -s schemas/shop/order.proto -s "
       "google/protobuf/any.proto",
       "{\"@type\":\"x/shop.Line\",\"quantity\":3}\n"},
  });
}

TEST_F(ConvertTest, WarnsOfAnExtensionThatItDoesNotWrite) {
  ExpectSuccesses({
      {"convert -o a.yaml; cat a.yaml", "{}\n",
       "\".yaml\", so the output is json"},
      {"convert --to json -o a.json.gz", "", "does not compress"},
      {"convert --to json -o a.out; convert -o a.JSON", ""},
  });
}

TEST_F(ConvertTest, BytesFieldsMayBeHexInJson) {
  Write("t.proto", R"(syntax = "proto3";
      message Span { bytes trace_id = 1; bytes span_id = 2; })");
  Write("a.json", R"({"spanId": "0123456789abcdef"})");
  ExpectSuccesses({
      {"dynpb convert -s t.proto a.json --hex-bytes span_id --to hex",
       "12080123456789abcdef\n"},
      {"wire '1: {`ab`}' | dynpb convert -s t.proto --hex-bytes Span.trace_id",
       "{\"traceId\":\"ab\"}\n"},
      {"dynpb convert -s t.proto a.json > /dev/null", "",
       "add --hex-bytes trace_id,span_id"},
      {R"(echo '{"span_id": "ASNFZ4mrze8="}' | dynpb convert -s t.proto --from json --to hex)",
       "12080123456789abcdef\n"},
  });
  ExpectFailures(2, {{"dynpb convert -s t.proto --hex-bytes spanId",
                      "did you mean \"span_id\"?"}});
}

TEST_F(ConvertTest, AnErrorSaysWhere) {
  Write("a.json", "{\n \"nott\": 1}");
  Write("a.txtpb", "\n\nid: x");
  ExpectFailures(
      1, {
             {"convert a.json", "error: a.json:2:2: "},
             {"convert a.txtpb", "error: a.txtpb:3:5: "},
             {R"(wire '3: {2: {"\xff"}}' | convert)",
              "<stdin>: shop.Order.customer.name: invalid UTF-8 at byte 4"},
             {"convert absent", "absent: No such file or directory"},
             {"convert schemas", "schemas: Is a directory"},
             {"dynpb convert -s absent.proto -t A", "absent.proto"},
         });
}

TEST_F(ConvertTest, HasAFlagForEachLimit) {
  Write("deep.proto", "syntax = 'proto3'; message D { D d = 1; }");
  ExpectFailures(
      1, {
             {"wire '3: {}' | convert --max-depth 0",
              "the flag for that is --max-depth"},
             {"wire '1: 150' | convert --max-message-bytes 2",
              "--max-message-bytes"},
             {"convert --max-message-bytes 1KiB < /dev/zero",
              "max_message_bytes (1024)"},
             {"wire '{1: 150}' | convert --from-stream delimited "
              "--max-frame-bytes 2",
              "--max-frame-bytes"},
             {"yes '4: {}' | head -n 9999 | dynpb assemble |"
              "convert --max-memory-bytes 1 --max-memory-per-input-byte 1",
              "--max-memory-bytes"},
             {"convert --max-schema-file-bytes 10", "--max-schema-file-bytes"},
             {"convert --max-import-depth 0", "--max-import-depth"},
         });
  ExpectSuccesses({{R"(
    (yes '1: {' | head -n 30000; yes '}' | head -n 30000) | dynpb assemble > deep
    deep() { dynpb convert -s deep.proto -t D --max-depth 30000 "$@"; }
    deep deep | deep --from json --to txtpb --single-line | deep --from txtpb | cmp - deep
    dynpb inspect --max-depth 30000 deep | dynpb assemble | cmp - deep)",
                    ""}});
}

}  // namespace
}  // namespace dynpb::test
