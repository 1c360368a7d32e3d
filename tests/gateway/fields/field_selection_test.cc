#include "dynpb/field_selection.h"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

class FieldSelectionTest : public testing::Test {
 protected:
  FieldSelection Select(const std::vector<std::string>& paths) const {
    return ValueOf(FieldSelection::FromPaths(type_, paths));
  }
  FieldSelection Marked(std::string_view option) const {
    return ValueOf(FieldSelection::FromOption(type_, option));
  }

  static std::string Kept(const FieldSelection& selection,
                          std::string_view wire,
                          const SelectionOptions& options = {}) {
    std::string bytes = Wire(wire);
    Must(selection.Keep(bytes, &bytes, options));
    return bytes;
  }
  static std::string Dropped(const FieldSelection& selection,
                             std::string_view wire,
                             const SelectionOptions& options = {}) {
    std::string bytes = Wire(wire);
    Must(selection.Drop(bytes, &bytes, options));
    return bytes;
  }

  const Schema schema_{R"(
    syntax = "proto2";
    import "google/protobuf/any.proto";
    import "google/protobuf/descriptor.proto";
    extend google.protobuf.FieldOptions { optional bool personal = 50000; }
    enum Color { RED = 0; BLUE = 1; }
    message M {
      optional string user_name = 1 [(personal) = true];
      optional int32 id = 2 [(personal) = false];
      optional M child = 3;
      repeated M list = 4;
      map<int32, M> by_id = 5;
      oneof choice { int32 a = 6; M b = 7; Color c = 8; }
      optional group G = 9 { optional int32 x = 1; optional M m = 2; }
      repeated int32 numbers = 10;
      map<int32, Color> colors = 11;
      optional string secret = 12 [debug_redact = true];
      optional google.protobuf.Any any = 13;
      optional Other other = 14;
      optional Set set = 15;
      extensions 100 to 199;
    }
    extend M { optional M extra = 100; optional int32 pin = 101 [debug_redact = true]; }
    message Other { required int32 n = 1; required int32 o = 2; }
    message Login {
      oneof by { string password = 1 [debug_redact = true]; int32 key = 2; }
    }
    message Set { option message_set_wire_format = true; extensions 4 to max; }
    extend Set { optional Other one = 4; optional Other two = 5; }
  )"};
  const MessageDescriptor& type_ = schema_["M"];
};

TEST_F(FieldSelectionTest, KeepsAndDropsWhatAFullParseSees) {
  const struct {
    std::string_view rule;
    std::vector<std::string> paths;
    std::string_view input, kept, dropped;
  } cases[] = {
      {"the last record counts",
       {"user_name"},
       R"(1: {"eve"} 2: 1 1: {"ada"})",
       R"(1: {"ada"})",
       "2: 1"},
      {"JSON names serve too", {"userName"}, "1: {} 2: 1", "1: {}", "2: 1"},
      {"pieces merge",
       {"child.id"},
       "3: {2: 1} 3: {6: 1} 3: {2: 2}",
       "3: {2: 2}",
       "3: {6: 1}"},
      {"a displaced member is gone", {"a"}, "6: 1 7: {2: 1}", "", "7: {2: 1}"},
      {"dropping brings none back", {"b"}, "6: 1 7: {2: 1}", "7: {2: 1}", ""},
      {"displacing forgets pieces",
       {"b.id"},
       "7: {2: 1} 6: 0 7: {6: 1}",
       "7: {}",
       "7: {6: 1}"},
      {"an undeclared value displaces none",
       {"a"},
       "6: 1 8: 9",
       "6: 1",
       "8: 9"},
      {"another wire type displaces none", {"a"}, "6: 1 7: 1", "6: 1", "7: 1"},
      {"nothing survives as unknown",
       {"c", "id", "colors"},
       "8: 9 2: {1} 11: {1: 1 2: 9} 99: 1",
       "",
       "99: 1"},
      {"nor on the way to it", {"child.id"}, "3: !{2: 1}", "", ""},
      {"lists keep their length",
       {"list.id"},
       "4: {2: 1} 4: {6: 1}",
       "4: {2: 1} 4: {}",
       "4: {} 4: {6: 1}"},
      {"the last entry for a key counts",
       {"by_id.id"},
       "5: {1: 1 2: {2: 1}} 5: {2: {6: 1} 1: 1}",
       "5: {1: 1 2: {}}",
       "5: {1: 1 2: {6: 1}}"},
      {"groups merge",
       {"g.x"},
       "9: !{1: 1} 9: !{2: {} 1: 2}",
       "9: !{1: 2}",
       "9: !{2: {}}"},
      {"a group hides its numbers",
       {"id"},
       "2: 1 9: !{2: {}} 99: !{2: 3}",
       "2: 1",
       "9: !{2: {}} 99: !{2: 3}"},
      {"packed and unpacked mix",
       {"numbers"},
       "10: {1 2} 10: 3",
       "10: 1 10: 2 10: 3",
       ""},
      {"over-long tags count", {"id"}, "2: 1 `908000` 2", "2: 2", ""},
      {"a whole message keeps its unknowns",
       {"child.id", "child"},
       "3: {99: 1} 98: 1",
       "3: {99: 1}",
       "98: 1"},
      {"extensions go in brackets",
       {"[extra].id"},
       "100: {2: 1 6: 1}",
       "100: {2: 1}",
       "100: {6: 1}"},
      {"required fields may go",
       {"other.n"},
       "14: {1: 1 2: 2}",
       "14: {1: 1}",
       "14: {2: 2}"},
      {"MessageSet items are extensions",
       {"set.[one]"},
       "15: {1: !{3: {1: 1} 2: 4} 1: !{2: 5 3: {}}}",
       "15: {1: !{2: 4 3: {1: 1}}}",
       "15: {1: !{2: 5 3: {}}}"},
      {"no path selects nothing", {}, "2: 1", "", "2: 1"},
  };
  for (const auto& c : cases) {
    SCOPED_TRACE(c.rule);
    EXPECT_EQ(Kept(Select(c.paths), c.input), Wire(c.kept));
    EXPECT_EQ(Dropped(Select(c.paths), c.input), Wire(c.dropped));
  }
}

TEST_F(FieldSelectionTest, ABadPathSaysWhy) {
  const std::pair<std::string, std::string_view> cases[] = {
      {"child.user_nane", R"(M has no field "user_nane"; did you mean)"},
      {"", R"(no field "")"},
      {"child.", R"(no field "")"},
      {"id.x", "M.id holds no messages"},
      {"colors.value", "M.colors holds no messages"},
      {"[one]", "no field"},
      {"[extra", "no field"},
  };
  for (const auto& [path, why] : cases) {
    EXPECT_TRUE(IsInvalid(FieldSelection::FromPaths(type_, {path}), why));
  }
}

TEST_F(FieldSelectionTest, RefusesAMessageOfAnotherType) {
  DynamicMessage other(schema_["Other"]);
  EXPECT_TRUE(IsInvalid(Select({"id"}).Extract("", &other), "got Other"));
  EXPECT_TRUE(IsInvalid(Select({"id"}).Keep(&other)));
  EXPECT_TRUE(IsInvalid(Select({"id"}).Drop(&other)));
}

TEST_F(FieldSelectionTest, ExtractDoesNotLookInsideSkippedRecords) {
  const std::string input = Wire("3: {`ff`} 2: 7");
  DynamicMessage message = FromText(type_, "a: 1");
  ASSERT_OK(Select({"id"}).Extract(input, &message));
  EXPECT_EQ(ToText(message), "id: 7");
  std::string out = "as it was";
  EXPECT_TRUE(IsInvalid(Select({"id"}).Drop(input, &out)));
  EXPECT_EQ(out, "as it was");
}

TEST_F(FieldSelectionTest, ExtractFailsAsAFullParseDoes) {
  for (const std::string_view wire :
       {"2: 1 `0a05` 1", "2: 1 `00` 1", "2: 1 `0e`", "2: 1 `a406`",
        "1: {} `08`", "9:SGROUP 1: 1", "9:SGROUP 8:EGROUP", "1: {} 3: {`ff`}",
        "1: {} 3: {9:EGROUP}", "1: {} 10: {`80`}", "`0a808080808000`"}) {
    SCOPED_TRACE(wire);
    DynamicMessage message(type_);
    const absl::Status full = message.ParseFromString(Wire(wire));
    EXPECT_FALSE(full.ok());
    EXPECT_EQ(Select({"id", "child.id", "g.x", "numbers"})
                  .Extract(Wire(wire), &message),
              full);
    EXPECT_EQ(ToText(message), "");
  }
}

TEST_F(FieldSelectionTest, ExtractMayReadFromItsOwnOutput) {
  DynamicMessage message = FromWire(type_, "12: {1: {} 2: 7}");
  const auto input = ValueOf(message.Get<std::string_view>("secret"));
  ASSERT_OK(Select({"id"}).Extract(input, &message));
  EXPECT_EQ(ToText(message), "id: 7");
}

TEST_F(FieldSelectionTest, AnOptionSelectsAtEveryDepth) {
  const std::string_view input = R"(2: 1 12: {"s"} 101: 1 14: {1: 1}
      4: {5: {1: 1 2: {9: !{2: {1: {"ada"} 12: {"s"}}}}}})";
  EXPECT_EQ(
      Dropped(Marked("debug_redact"), input),
      Wire(R"(2: 1 4: {5: {1: 1 2: {9: !{2: {1: {"ada"}}}}}} 14: {1: 1})"));
  EXPECT_EQ(Kept(Marked("personal"), input),
            Wire(R"(4: {5: {1: 1 2: {9: !{2: {1: {"ada"}}}}}})"));
  EXPECT_EQ(Kept(Marked("deprecated"), input), "");
  for (const std::string_view option : {"persnal", "pin", ""}) {
    EXPECT_TRUE(IsError(FieldSelection::FromOption(type_, option),
                        absl::StatusCode::kNotFound, "no field option"));
  }
}

TEST_F(FieldSelectionTest, AnEnumValueCanStandForDebugRedact) {
  const Schema schema(R"(
    syntax = "proto2";
    import "google/protobuf/descriptor.proto";
    enum Level { PUBLIC = 0; SECRET = 1 [debug_redact = true]; }
    message Policy { repeated Level levels = 1; }
    extend google.protobuf.FieldOptions {
      optional Level level = 50000;
      optional Policy policy = 50001;
    }
    message M {
      optional int32 a = 1 [(level) = PUBLIC];
      optional int32 b = 2 [(level) = SECRET];
      optional int32 c = 3 [(policy) = { levels: [PUBLIC, SECRET] }];
    })");
  const auto secrets = FieldSelection::FromOption(schema["M"], "debug_redact");
  EXPECT_EQ(Dropped(ValueOf(secrets), "1: 1 2: 2 3: 3"), Wire("1: 1"));
}

TEST_F(FieldSelectionTest, StandardOptionsNeedNoImport) {
  const Schema schema(R"(
    syntax = "proto3";
    message M { int32 a = 1; int32 b = 2 [debug_redact = true]; })");
  const auto secrets = FieldSelection::FromOption(schema["M"], "debug_redact");
  EXPECT_EQ(Dropped(ValueOf(secrets), "1: 1 2: 2"), Wire("1: 1"));
}

TEST_F(FieldSelectionTest, DropByOptionSearchesPayloads) {
  const FieldSelection secrets = Marked("debug_redact");
  EXPECT_EQ(Dropped(secrets, R"(13: {1: {"x/M"} 2: {12: {"s"}
                13: {1: {"x/Login"} 2: {1: {"displaced"} 2: 1}}}})"),
            Wire(R"(13: {1: {"x/M"} 2: {13: {1: {"x/Login"} 2: {2: 1}}}})"));

  const std::string_view opaque = R"(13: {1: {"x/M"} 2: {12: {"s"}}})";
  EXPECT_EQ(Dropped(Select({"secret"}), opaque), Wire(opaque));
  EXPECT_EQ(Kept(secrets, opaque), "");

  DynamicMessage bad = FromWire(type_, R"(2: 1 13: {1: {"x/M"} 2: {`ff`}})");
  EXPECT_TRUE(IsInvalid(secrets.Drop(&bad), "payload of an Any"));
  EXPECT_EQ(ToText(bad), "");
}

TEST_F(FieldSelectionTest, DiscardingLetsNothingUnknownThrough) {
  SelectionOptions discard;
  discard.discard_unknown_fields = true;
  const std::string_view input = R"(
      3: {13: {1: {"x/Other"} 2: {1: 1 99: 1}} 99: 1}
      13: {1: {"x/Stranger"} 2: {"s"}})";
  EXPECT_EQ(Dropped(Marked("debug_redact"), input), Wire(input));
  EXPECT_EQ(Dropped(Marked("debug_redact"), input, discard),
            Wire(R"(3: {13: {1: {"x/Other"} 2: {1: 1}}}
                    13: {1: {"x/Stranger"}})"));
  EXPECT_EQ(Kept(Select({"child"}), "3: {99: 1}", discard), Wire("3: {}"));
}

TEST_F(FieldSelectionTest, HoldsToTheLimits) {
  const FieldSelection secrets = Marked("debug_redact");
  const auto nest = [](std::string_view open, std::string_view close,
                       size_t n) {
    return Wire(Repeat(open, n) + Repeat(close, n));
  };
  std::string out;
  EXPECT_OK(secrets.Keep(nest("3: {", "}", 100), &out));
  EXPECT_OK(secrets.Drop(nest("3: {", "}", 100), &out));
  EXPECT_TRUE(
      IsPastLimit(secrets.Keep(nest("3: {", "}", 101), &out), "max_depth"));
  const std::string_view any = R"(13: {1: {"x/M"} 2: {)";
  EXPECT_OK(secrets.Drop(nest(any, "}}", 50), &out));
  EXPECT_TRUE(
      IsPastLimit(secrets.Drop(nest(any, "}}", 51), &out), "max_depth"));

  SelectionOptions small;
  small.limits.max_message_bytes = 3;
  EXPECT_TRUE(IsPastLimit(secrets.Keep(Wire("2: 1 2: 1"), &out, small),
                          "max_message_bytes"));
}

}  // namespace
}  // namespace dynpb::test
