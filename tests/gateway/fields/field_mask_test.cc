#include "dynpb/field_mask.h"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using Paths = std::vector<std::string>;

class FieldMaskTest : public testing::Test {
 protected:
  const Schema schema_{R"(
    syntax = "proto3";
    import "google/protobuf/field_mask.proto";
    message M {
      int32 id = 1;
      optional int32 unit_count = 2;
      M m = 3;
      repeated M list = 4;
      map<int32, int32> map = 5;
      oneof choice { int32 a = 6; M b = 7; }
    })"};
  const MessageDescriptor& type_ = schema_["M"];
};

TEST_F(FieldMaskTest, RefusesPathsThatNameNoField) {
  const std::pair<Paths, std::string_view> cases[] = {
      {{"m.nope"}, R"(path "m.nope": M has no field "nope")"},
      {{"unitCount"}, "no field"},
      {{"choice"}, "no field"},
      {{""}, "no field"},
      {{"*", "id"}, "no field"},
      {{"list.id"}, "M.list is repeated"},
      {{"map.value"}, "M.map is repeated"},
      {{"id.x"}, "M.id holds no messages"},
  };
  for (const auto& [paths, why] : cases) {
    EXPECT_TRUE(IsInvalid(FieldMask::FromPaths(type_, paths), why));
  }
}

TEST_F(FieldMaskTest, ReadsAMessageIntoCanonicalForm) {
  const DynamicMessage mask =
      FromText(schema_["google.protobuf.FieldMask"],
               "paths: ['m.m.id', 'map', 'id', 'm.m', 'm.id', 'id']");
  EXPECT_EQ(ValueOf(FieldMask::FromMessage(type_, mask)).paths(),
            (Paths{"id", "m.id", "m.m", "map"}));
  EXPECT_EQ(ValueOf(FieldMask::FromPaths(type_, {"*"})).paths(), Paths{"*"});
  EXPECT_TRUE(IsInvalid(FieldMask::FromMessage(type_, DynamicMessage(type_))));
}

TEST_F(FieldMaskTest, MergesOnlyTheMaskedFields) {
  const struct {
    Paths paths;
    std::string_view from, to, merged, replaced;
  } cases[] = {
      {{}, "id: 1", "id: 2", "id: 2", "id: 2"},
      {{"*"}, "id: 1", "m {}", "id: 1", "id: 1"},
      {{"id"}, "id: 1 a: 1", "id: 2 a: 2", "id: 1 a: 2", "id: 1 a: 2"},
      {{"id", "unit_count"}, "", "id: 2 unit_count: 2", "", ""},
      {{"unit_count"}, "unit_count: 0", "", "unit_count: 0", "unit_count: 0"},
      {{"m"}, "m {id: 1}", "m {a: 2}", "m {id: 1 a: 2}", "m {id: 1}"},
      {{"m"}, "", "m {a: 2}", "m {a: 2}", ""},
      {{"m.id"}, "", "m {id: 2 a: 2}", "m {a: 2}", "m {a: 2}"},
      {{"m.m.id", "b.id"}, "", "a: 2", "a: 2", "a: 2"},
      {{"a"}, "b {}", "b {id: 2}", "b {id: 2}", "b {id: 2}"},
      {{"b.id"}, "b {id: 1}", "a: 2", "b {id: 1}", "b {id: 1}"},
      {{"list", "list"},
       "list {id: 1}",
       "list {}",
       "list {} list {id: 1}",
       "list {id: 1}"},
      {{"map"},
       "map {key: 1 value: 1}",
       "map {key: 1} map {key: 2}",
       "map {key: 1 value: 1} map {key: 2}",
       "map {key: 1 value: 1}"},
  };
  for (const auto& c : cases) {
    const FieldMask mask = ValueOf(FieldMask::FromPaths(type_, c.paths));
    for (const bool replace : {false, true}) {
      DynamicMessage to = FromText(type_, c.to);
      ASSERT_OK(mask.Merge(FromText(type_, c.from), &to, {replace, replace}));
      EXPECT_EQ(to, FromText(type_, replace ? c.replaced : c.merged));
    }
  }
}

TEST_F(FieldMaskTest, TheMessagesMayOverlap) {
  DynamicMessage message = FromText(type_, "m { id: 1 m { id: 2 } }");
  const FieldMask all = ValueOf(FieldMask::FromPaths(type_, {"*"}));
  ASSERT_OK(all.Merge(ValueOf(message.Get<MessageView>("m")), &message));
  EXPECT_EQ(message, FromText(type_, "id: 1 m { id: 2 }"));
}

TEST_F(FieldMaskTest, RefusesMessagesOfAnotherPool) {
  const Schema other("syntax = 'proto3'; message M { int32 id = 1; }");
  const FieldMask mask = ValueOf(FieldMask::FromPaths(other["M"], {"id"}));
  DynamicMessage message(type_);
  EXPECT_TRUE(IsInvalid(mask.Merge(message, &message), "from another pool"));
}

}  // namespace
}  // namespace dynpb::test
