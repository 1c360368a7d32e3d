// compile and describe.

#include <cstdint>
#include <string>

#include "tests/cli/shell.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/random.h"

namespace dynpb::test {
namespace {

class SchemaTest : public ShellTest {
 protected:
  // Prints `name` from its source and from its descriptors.
  void ExpectPrintedSourceLoadsTheSame(const std::string& name) const {
    const Outcome outcome =
        Run("f=" + name + R"(; set -e; mkdir -p again/$(dirname $f)
      dynpb compile --include-imports -o first $f
      for schema in $f first; do
        dynpb describe -s $schema $f | tee again/$f
        (cd again && dynpb compile --include-imports -o ../second $f)
        cmp first second
      done)");
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  }

  // `source` is as `describe` would write it.
  void ExpectPrintsAsWritten(const std::string& source) const {
    Write("a.proto", source);
    ExpectSuccesses({{"dynpb describe -s a.proto a.proto", source}});
    ExpectPrintedSourceLoadsTheSame("a.proto");
  }
};

TEST_F(SchemaTest, CompileTakesProtocsSpellings) {
  Write("list", "\xEF\xBB\xBF--include_imports\r\n\r\n shop/order.proto \r\n");
  ExpectSuccesses({
      {"dynpb compile -I schemas -o a --include-imports shop/order.proto", ""},
      {"dynpb compile -Ischemas -ob --include_imports "
       "schemas/shop/order.proto; cmp a b",
       ""},
      {"dynpb compile --proto_path=absent:schemas --descriptor_set_out=c "
       "@list; cmp a c",
       ""},
      {"dynpb describe --descriptor_set_in=a | head -n 1",
       "message google.protobuf.Timestamp\n"},
      {"dynpb compile -I schemas -o - shop/order.proto | dynpb inspect | grep "
       "-c '^1:'",
       "1\n"},
      {"wire '1: 7' | dynpb convert -s a -t Order", "{\"id\":\"7\"}\n"},
  });
}

TEST_F(SchemaTest, ABadSchemaIsAnErrorWithItsPlace) {
  Write("bad.proto", "syntax = 'proto3';\nmessage A { Nothing n = 1; }");
  Write("next.proto", "edition = 'UNSTABLE';");
  ExpectFailures(1, {
                        {"dynpb compile -o a bad.proto", "bad.proto:2:13: "},
                        {"dynpb compile -o a @absent", "absent: No such file"},
                        {"dynpb compile -o a next.proto", "UNSTABLE"},
                        {"dynpb describe -s schemas/shop/order.proto Lien",
                         "did you mean shop.Line?"},
                    });
  ExpectSuccesses(
      {{"dynpb compile -o a --allow-unstable-edition next.proto", ""}});
}

TEST_F(SchemaTest, DescribeListsTypesAndServicesOrPrintsOne) {
  Write("a.proto", R"(syntax = "proto3"; package p; option go_package = "x";
      message A { map<int32, A> m = 1; enum E { Z = 0; } }
      service S { rpc Watch(A) returns (stream A); })");
  ExpectSuccesses({
      {"dynpb describe -s a.proto",
       "message p.A\nenum    p.A.E\nservice p.S\nrpc     p.S.Watch(p.A) "
       "returns (stream p.A)\n"},
      {"dynpb describe -s a.proto E",
       "// From \"a.proto\"\nsyntax = \"proto3\";\n\npackage p;\n\nenum E {\n  "
       "Z = 0;\n}\n"},
      {"dynpb describe -I schemas -s shop/order.proto schemas/shop/order.proto "
       "| head -n 1",
       "syntax = \"proto3\";\n"},
      {"dynpb describe -s a.proto p.S | tail -n 3",
       "service S {\n  rpc Watch(A) returns (stream A);\n}\n"},
  });
}

TEST_F(SchemaTest, SeveralSourceFilesMayFollowOneFlag) {
  Write("a.proto", "syntax = 'proto3'; message A {}");
  Write("b.proto", "syntax = 'proto3'; message B {}");
  ExpectSuccesses({
      {"dynpb convert -s *.proto -t B", "{}\n"},
      {"dynpb describe -s *.proto", "message A\nmessage B\n"},
      {"dynpb describe -s *.proto B | tail -n 1", "message B {}\n"},
  });
}

TEST_F(SchemaTest, AnOptionOfAnotherFileIsPrintedInFull) {
  Write("o.proto", R"(edition = "2024"; package p;
      import "google/protobuf/descriptor.proto";
      message O { extend google.protobuf.FileOptions { int32 x = 5000; } })");
  Write("a.proto", R"(edition = "2024"; package p;
      import option "o.proto"; option (p.O.x) = 1;)");
  ExpectSuccesses({{"dynpb describe -s a.proto a.proto | tail -n 3",
                    "import option \"o.proto\";\n\noption (p.O.x) = 1;\n"}});
}

TEST_F(SchemaTest, PrintsProto2) {
  ExpectPrintsAsWritten(R"(syntax = "proto2";

package p.q;

import public "google/protobuf/descriptor.proto";

option java_package = "a\"b";
option (weights) = -0.0;
option (weights) = 1e+20;
option (weights) = -inf;

enum Color {
  option allow_alias = true;

  RED = 1;
  CRIMSON = 1 [deprecated = true];

  reserved -5 to -2, 9 to max;
  reserved "BLUE";
}

message Rule {
  map<string, Rule> before = 1;

  message Between {}

  oneof choice {
    group Pick = 2 {
      required Color color = 1 [default = RED];
    }

    bytes raw = 3 [default = "\000\377", json_name = "RAW"];
  }

  extend Rule {
    repeated group Extra = 100 {}
  }

  optional string path = 4 [(rule) = { path: "/a" }];

  extensions 100 to max;
  reserved 5, 7 to 9;
}

message Set {
  option message_set_wire_format = true;

  extensions 4 to max;
}

extend google.protobuf.FileOptions {
  repeated double weights = 5000;
}

extend google.protobuf.FieldOptions {
  optional Rule rule = 5000;
}

extend google.protobuf.MethodOptions {
  optional Rule route = 5000;
}

service Rules {
  rpc Rule(stream p.q.Rule) returns (Set) {}

  rpc Route(Set) returns (Set) {
    option (route) = {
      path: "a path that is long enough to be given a line of its own"
    };
  }
}
)");
}

TEST_F(SchemaTest, PrintsEditions) {
  ExpectPrintsAsWritten(R"(edition = "2024";

import "google/protobuf/cpp_features.proto";

option features.field_presence = IMPLICIT;
option features.(pb.cpp).string_type = STRING;

export message Outer {
  local enum Kind {
    KIND_NONE = 0;
  }

  message Part {}

  Part part = 1 [features.message_encoding = DELIMITED];
  int32 must = 2 [features.field_presence = LEGACY_REQUIRED];
  map<string, string> loose = 3 [features.utf8_validation = NONE];

  reserved gone;
}
)");
}

TEST_F(SchemaTest, AShortNameIsPrintedOnlyWhereItMeansTheSame) {
  ExpectPrintsAsWritten(R"(syntax = "proto3";

package p;

message A {}

message string {}

message B {
  message A {}

  A inner = 1;
  optional p.A outer = 2;
  p.string keyword = 3;
}

message C {
  message A {}

  message p {}

  .p.A outer = 1;
}
)");
}

TEST_F(SchemaTest, PrintedSourceLoadsToTheSameDescriptors) {
  for (const SchemaFile& file : KitchenSinkFiles()) {
    Write(file.name, file.contents);
    ExpectPrintedSourceLoadsTheSame(file.name);
  }
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Write("random.proto", RandomSchema(random));
    ExpectPrintedSourceLoadsTheSame("random.proto");
  }
}

}  // namespace
}  // namespace dynpb::test
