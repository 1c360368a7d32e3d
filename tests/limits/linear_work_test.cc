// Ten times the input, or the input and the schema, is ten times the work.

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dynpb/descriptor_set.h"
#include "dynpb/http_routes.h"
#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/limits/formats.h"
#include "tests/limits/public_calls.h"
#include "tests/limits/work.h"
#include "tests/support/literals.h"

namespace dynpb::test {
namespace {

using internal::Cat;
using Prepared = std::function<void()>;

// `pattern`, `count` times, with each "#" as 1, then as 2, and so on.
std::string Numbered(std::string_view pattern, size_t count) {
  return Series(count, [&](size_t i) {
    std::string piece;
    for (const char c : pattern) piece += c == '#' ? Cat(i) : std::string(1, c);
    return piece;
  });
}

TEST(LinearWork, TheCheckSeesQuadraticWork) {
  EXPECT_FALSE(GrowsLinearly([](size_t size) -> Prepared {
    return [size] {
      std::string all;
      for (size_t i = 0; i < size; ++i) all = Cat(all, "x");
    };
  }));
}

TEST(LinearWork, InEveryCallOnAMessage) {
  const Schema schema(kCallsSchema);
  for (const std::string_view piece : {
           "children { token: '#' [more] {} } unpacked: # tags: '#' ",
           "by_name { key: '#' value {} } by_number { key: #000 } ",
           "anys { [x/M] { token: '#' } } ",
       }) {
    std::vector<std::unique_ptr<Input>> inputs;
    for (const PublicCall& call : PublicCalls()) {
      size_t next = 0;
      EXPECT_TRUE(GrowsLinearly([&](size_t size) -> Prepared {
        if (next == inputs.size()) {
          inputs.push_back(
              std::make_unique<Input>(schema["M"], Numbered(piece, size)));
        }
        return [&call, input = inputs[next++].get(),
                session = std::make_shared<Session>(schema["M"])] {
          Must(call.run(*input, *session));
        };
      })) << call.name
          << " of " << piece;
    }
  }
}

TEST(LinearWork, InMergesWhereARequiredFieldComesLate) {
  const Schema schema(Cat("message E {} message W { repeated E r = 1;",
                          Numbered("optional int32 f# = #0;", 70),
                          "required int32 id = 999; }"));
  EXPECT_TRUE(GrowsLinearly([&](size_t size) -> Prepared {
    return [&, size, piece = Wire("1: {}")] {
      DynamicMessage message(schema["W"]);
      Must(message.Set("id", 1));
      for (size_t i = 0; i < size; ++i) Must(message.MergeFromString(piece));
    };
  }));
}

TEST(LinearWork, InMergesIntoAMessageOfManyRequiredFields) {
  EXPECT_TRUE(GrowsLinearly([&](size_t size) -> Prepared {
    const auto schema = std::make_shared<Schema>(
        Cat("message M { optional W w = 1; } message W {",
            Numbered("required bool f# = #;", size / 2), "}"));
    const std::string wire =
        Wire(Cat("1: {", Numbered("#: 1 ", size / 2), "}")) +
        Repeat(Wire("1: {}"), size);
    return [schema, wire] {
      Must(DynamicMessage((*schema)["M"]).ParseFromString(wire));
    };
  }));
}

// A type whose oneof has `size` members, with a route.
std::string WideSchema(size_t size) {
  return Cat("syntax = 'proto3'; import 'google/api/annotations.proto';",
             "service S { rpc R(W) returns (W) { option (google.api.http).get "
             "= '/v1'; } }",
             "message W { map<int32, int32> m = 1; repeated W r = 2;",
             "oneof o { W w = 3;", Numbered("bool field_# = #4;", size / 2),
             "} }");
}

TEST(LinearWork, InPathsThroughAWideOneof) {
  EXPECT_TRUE(GrowsLinearly([](size_t size) -> Prepared {
    return
        [schema = Schema(WideSchema(size)), path = Repeat("w.", size) + "w"] {
          FieldSelection::FromPaths(schema["W"], {path}).IgnoreError();
          FieldMask::FromPaths(schema["W"], {path}).IgnoreError();
        };
  }));
  EXPECT_TRUE(GrowsLinearly([](size_t size) -> Prepared {
    std::vector<std::string> paths;
    for (size_t i = 1; i <= size / 2; ++i) paths.push_back(Cat("w.field_", i));
    return [schema = Schema(WideSchema(size)), paths] {
      Must(FieldSelection::FromPaths(schema["W"], paths).status());
      Must(FieldMask::FromPaths(schema["W"], paths).status());
    };
  }));
}

TEST(LinearWork, InSkippingUnknownNamesOfAWideType) {
  EXPECT_TRUE(GrowsLinearly([](size_t size) -> Prepared {
    return [schema = Schema(WideSchema(size)),
            json = Cat("{", Numbered(R"("feild_#":0,)", size), R"("r":[]})"),
            text = Numbered("feild_#: 0 ", size)] {
      DynamicMessage message(schema["W"]);
      Must(kJson.parse(json, &message, {}));
      Must(kText.parse(text, &message, {}));
    };
  }));
}

TEST(LinearWork, InQueries) {
  for (const std::string_view parameter : {"feild_#=1&", "m[#]=1&"}) {
    EXPECT_TRUE(GrowsLinearly([&](size_t size) -> Prepared {
      const Schema schema(WideSchema(size));
      return [schema, target = "/v1?" + Numbered(parameter, size),
              table = ValueOf(RouteTable::Create(schema.pool(), {"S"}))] {
        JsonParseOptions lax;
        lax.ignore_unknown_fields = true;
        DynamicMessage message(schema["W"]);
        Must(ValueOf(table->Match("GET", target))
                 .ParseRequest("", "", &message, lax));
      };
    })) << parameter;
  }
}

TEST(LinearWork, InLoadingAndWritingSchemas) {
  struct Source {
    std::string_view head, piece, tail;
  };
  for (
      const Source& source : {
          Source{"", "message M# { optional M1 m = 1; }", ""},
          Source{"message M {", "optional int32 f# = #;", "}"},
          Source{"enum E {", "V# = #;", "}"},
          Source{"message M { extensions 1 to max; } extend M {",
                 "optional M x# = #;", "}"},
          Source{"message M {} service S {", "rpc R#(M) returns (M);", "}"},
          // Those with four digits collide in the string hash of Abseil
          // 20220623.
          Source{
              "message M {",
              R"(reserved 'nnnnnnnnnnnn#\x44\x73\x70\x03\x2e\x8a\x19\x13zzzzzzzz';)",
              "}"},
      }) {
    EXPECT_TRUE(GrowsLinearly([&](size_t size) -> Prepared {
      return [text =
                  Cat(source.head, Numbered(source.piece, size), source.tail)] {
        const auto pool = ValueOf(LoadSchemaFromMemory({{"a.proto", text}}));
        std::string set;
        Must(SerializeDescriptorSet({pool->FindFile("a.proto")}, &set));
        Must(LoadSchemaFromMemory({{"set", set}}).status());
      };
    })) << source.piece;
  }
}

}  // namespace
}  // namespace dynpb::test
