// What -s and -t take.

#include <string>

#include "tests/cli/shell.h"

namespace dynpb::test {
namespace {

constexpr char kSeven[] = "{\"amount\":{\"n\":7}}\n";

// `api/farm/crate.proto` imports `units/amount.proto`, which is below `lib`.
class SchemaFormsTest : public ShellTest {
 protected:
  SchemaFormsTest() {
    Run("mkdir -p api/farm lib/units; wire '1: {1: 7}' > crate.bin");
    Write("api/farm/crate.proto", R"(syntax = "proto3"; package farm;
        import "units/amount.proto"; message Crate { units.Amount amount = 1; })");
    Write("lib/units/amount.proto", R"(syntax = "proto3"; package units;
        message Amount { int32 n = 1; })");
  }
};

TEST_F(SchemaFormsTest, DescriptorsMayBeInAnyFormat) {
  ASSERT_EQ(Run(R"(set -e
    dynpb compile -I api:lib --include-imports -o set farm/crate.proto
    dynpb compile -I lib -o - units/amount.proto | tail -c +3 > amount
    dynpb compile -I api:lib -o - farm/crate.proto | tail -c +3 > crate
    dynpb convert -t FileDescriptorSet set --indent 2 -o image.json
    dynpb convert -t FileDescriptorSet set -o image.txtpb
    dynpb convert -t FileDescriptorProto amount -o amount.json
    gzip -k set image.json
    base64 set > set.b64
    base64 set.gz > set.gz.b64
    for f in crate amount; do base64 -w 0 $f; echo; done > lines.txt)")
                .status,
            0);
  for (const std::string schema :
       {"set.gz", "image.json", "image.json.gz", "image.txtpb", "set.b64",
        "set.gz.b64", "lines.txt", "crate -s amount.json", "- < set",
        "- < image.json", "- -I lib < api/farm/crate.proto"}) {
    const Outcome outcome =
        Run("dynpb convert -t Crate crate.bin -s " + schema);
    EXPECT_EQ(outcome.out + outcome.err, kSeven) << schema;
  }
  ExpectFailures(
      1,
      {
          {"echo '{\"a\": 1}' > a.json; dynpb describe a.json",
           "a.json: the file is JSON, but neither"},
          {"echo '{\"file\": [' > a.json; dynpb describe a.json", "a.json:2:1"},
          {R"(printf 'file:\n  - name: a' > a.yaml; dynpb describe a.yaml)",
           "in YAML"},
          {"wire '`28b52ffd00`' > a.zst; dynpb describe a.zst", "zstd"},
      });
  ExpectFailures(2, {{"dynpb convert -s - -t A", "both be standard input"}});
}

TEST_F(SchemaFormsTest, AnImageInJsonKeepsItsCustomOptions) {
  Write("s.proto", R"(syntax = "proto3";
      import "google/protobuf/descriptor.proto";
      extend google.protobuf.FieldOptions { bool secret = 5000; }
      message S { int32 a = 1; int32 b = 2 [(secret) = true]; })");
  ExpectSuccesses({{R"(
    dynpb compile -o - s.proto |
      dynpb convert -s s.proto -t FileDescriptorSet -o image.json
    wire '1: 1 2: 2' | dynpb convert -s image.json --drop-option secret)",
                    "{\"a\":1}\n"}});
}

TEST_F(SchemaFormsTest, AFolderStandsForItsFiles) {
  ExpectSuccesses({
      {"dynpb convert -s api -s lib/ -t Crate crate.bin", kSeven},
      {"dynpb describe lib", "message units.Amount\n"},
      // Here the imports start above the folder.
      {"cp -r api/farm lib; cd lib; dynpb convert -s farm -s units -t Crate "
       "../crate.bin",
       kSeven},
  });
  ExpectFailures(1, {{"mkdir empty; dynpb describe empty", "no .proto file"}});
}

TEST_F(SchemaFormsTest, ABufWorkspaceGivesTheImportPaths) {
  for (
      const std::string setup : {
          R"(printf 'version: v2\nmodules:\n  - path: api # ours\n    name: a/b\n  - path: "lib"\r\n' > buf.yaml)",
          "echo '{version: v2, modules: [{path: api}, {path: ./lib}]}' > "
          "buf.yaml",
          R"(printf 'version: v1\ndirectories:\n- api\n- lib\n' > buf.work.yaml
              echo 'version: v1' > api/buf.yaml)",
          R"(printf 'version: v1beta1\nbuild:\n  roots: [api, lib]\n' > buf.yaml)",
      }) {
    const Outcome outcome = Run(setup + R"(
      echo broken > stray.proto
      dynpb convert -s api/farm/crate.proto crate.bin
      dynpb convert -s . -t Crate crate.bin
      (cd api/farm; dynpb convert -s crate.proto ../../crate.bin)
      rm -f buf.* api/buf.yaml)");
    EXPECT_EQ(outcome.out + outcome.err, std::string(kSeven) + kSeven + kSeven)
        << setup;
  }
}

TEST_F(SchemaFormsTest, AMissingImportGetsTheFlagsThatFindIt) {
  ExpectFailures(
      1, {
             {"dynpb describe api/farm/crate.proto", "loads with -I lib\n"},
             {"dynpb describe farm/crate.proto", "loads with -I api -I lib\n"},
             {R"(rm -r lib; printf 'version: v2\ndeps:\n  - a/b\n' > buf.yaml
                 dynpb describe api/farm/crate.proto)",
              "buf build"},
         });
}

TEST_F(SchemaFormsTest, OnlyCompileRefusesToRepair) {
  ASSERT_EQ(
      Run(R"(dynpb compile -I api:lib --include-imports -o - farm/crate.proto |
      dynpb convert -t FileDescriptorSet --drop file.dependency -o node.binpb)")
          .status,
      0);
  ExpectSuccesses({{"dynpb convert -s node.binpb -t Crate crate.bin", kSeven,
                    "warning: farm/crate.proto: "}});
  ExpectFailures(1, {{"dynpb compile -o out node.binpb", "never repairs"}});
}

TEST_F(SchemaFormsTest, TheTypeMayBeLeftOutOrBuiltIn) {
  ExpectSuccesses({
      {"dynpb convert -I api:lib -s farm/crate.proto crate.bin", kSeven},
      {"wire '1: 7' | dynpb convert -t Duration", "\"7s\"\n"},
      {"wire '1: 7' | dynpb convert -s lib -t google.rpc.Status",
       "{\"code\":7}\n"},
      {"wire '1: 7' | dynpb inspect -t google.rpc.Status", "1: 7  # code\n"},
      {"dynpb describe Empty | tail -n 1", "message Empty {}\n"},
  });
  ExpectFailures(2, {
                        {"dynpb convert -s schemas/shop/order.proto crate.bin",
                         "it may be shop.Order, shop.Customer, shop.Line"},
                        {"dynpb convert -t Timestmp",
                         "did you mean google.protobuf.Timestamp?"},
                        {"dynpb describe Crate", "without --schema"},
                    });
}

TEST_F(SchemaFormsTest, DescribeTellsFilesFromNames) {
  Write("a.proto", R"(syntax = "proto3"; package p; import "b.proto";
      message Get {} service S { rpc Get(B) returns (B); rpc Put(B) returns (B); })");
  Write("b.proto", "syntax = 'proto3'; package p; message B {}");
  ExpectSuccesses({
      {"dynpb describe -s *.proto | grep message",
       "message p.Get\nmessage p.B\n"},
      {"dynpb describe b.proto", "message p.B\n"},
      {"dynpb describe -s a.proto Get B | grep message",
       "message Get {}\nmessage B {}\n"},
      {"dynpb describe *.proto b.proto | tail -n 1", "message B {}\n"},
      {"for m in Put p.S.Put p.S/Put /p.S/Put; do dynpb describe a.proto $m; "
       "done | grep rpc | uniq -c | tr -s ' '",
       " 4 rpc Put(B) returns (B);\n"},
  });
}

}  // namespace
}  // namespace dynpb::test
