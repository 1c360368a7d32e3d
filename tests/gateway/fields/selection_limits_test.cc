// Selections with payloads of other pools, and at their limits.

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

#include "dynpb/any.h"
#include "dynpb/field_mask.h"
#include "dynpb/field_selection.h"
#include "dynpb/schema_registry.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

constexpr char kHead[] = R"(syntax = "proto3";
    import "google/protobuf/any.proto"; import "google/protobuf/descriptor.proto";
    extend google.protobuf.FieldOptions { bool personal = 50000; })";

class OtherPools : public testing::Test {
 protected:
  OtherPools() {
    options_.find_any_type = [this](std::string_view url) {
      return url == "type.googleapis.com/Far" ? &far_["Far"] : nullptr;
    };
  }

  // An `Event` that holds a `Far` that holds an `Event`.
  DynamicMessage Event(std::string_view far_fields, std::string_view inner) {
    DynamicMessage far = FromWire(far_["Far"], far_fields);
    Must(PackAny(FromText(own_["Event"], inner), ValueOf(far.Mutable("any"))));
    DynamicMessage event(own_["Event"]);
    Must(PackAny(far, ValueOf(event.Mutable("any"))));
    return event;
  }
  // The second secret is in a map's value, and the third of a wrong wire type.
  DynamicMessage WithSecrets() {
    return Event(R"(2: {"a"} 3: {1: 1 2: {2: {"b"} 4: 1}} 2: 7 9: 1)",
                 "secret: 'c'");
  }
  DynamicMessage WithoutSecrets() {
    return Event("3: {1: 1 2: {4: 1}} 9: 1", "");
  }

  const Schema own_{Cat(kHead, R"(message Event { google.protobuf.Any any = 1;
      string secret = 2 [debug_redact = true, (personal) = true]; })")};
  const Schema far_{Cat(kHead, R"(message Far { google.protobuf.Any any = 1;
      string secret = 2 [debug_redact = true, (personal) = true];
      map<int32, Far> more = 3; int32 n = 4; })")};
  SelectionOptions options_;
};

TEST_F(OtherPools, AnOptionGoesByItsName) {
  for (const char* option : {"debug_redact", "personal"}) {
    DynamicMessage event = WithSecrets();
    EXPECT_OK(FieldSelection::FromOption(own_["Event"], option)
                  ->Drop(&event, options_));
    EXPECT_EQ(ToText(event), ToText(WithoutSecrets()));
  }
}

TEST_F(OtherPools, APredicateMustHaveSeenThePool) {
  const auto selects = [](const FieldDescriptor& field) {
    return field.name() == "secret";
  };
  DynamicMessage event = WithSecrets();
  EXPECT_TRUE(IsError(FieldSelection::FromPredicate(own_["Event"], selects)
                          .Drop(&event, options_),
                      absl::StatusCode::kFailedPrecondition, "Far"));
  EXPECT_EQ(ToText(event), "");
  event = WithSecrets();
  EXPECT_OK(
      FieldSelection::FromPredicate(own_["Event"], selects, {&far_.pool()})
          .Drop(&event, options_));
  EXPECT_EQ(ToText(event), ToText(WithoutSecrets()));
}

TEST_F(OtherPools, ABuiltInPayloadIsSearched) {
  const auto status = [&](std::string_view fields) {
    return FromText(
        own_["Event"],
        Cat("any { [x/google.rpc.Status] { code: 1 details { [x/Event] {",
            fields, "} } } }"));
  };
  DynamicMessage event = status("secret: 's'");
  EXPECT_OK(
      FieldSelection::FromOption(own_["Event"], "personal")->Drop(&event));
  EXPECT_EQ(event, status(""));
}

TEST_F(OtherPools, AThrowingFinderLeavesNothingHalfScrubbed) {
  DynamicMessage event = WithSecrets();
  options_.find_any_type = [](std::string_view) -> const MessageDescriptor* {
    throw std::out_of_range("no type");
  };
  const auto secrets =
      ValueOf(FieldSelection::FromOption(own_["Event"], "personal"));
  EXPECT_THROW(secrets.Drop(&event, options_).IgnoreError(), std::out_of_range);
  EXPECT_EQ(ToText(event), "");
}

TEST(SelectionLimits, APathCostsTheSameWhateverTheWidthOfAOneof) {
  const std::string path = Repeat("a.", 20000) + "a";
  const auto cost = [&](int width) {
    std::string members;
    for (int i = 2; i <= width; ++i)
      members += Cat("int32 f", i, " = ", i, ";");
    const Schema schema(Cat("syntax = 'proto3'; message N { oneof k { N a = 1;",
                            members, "} }"));
    schema["N"].FindField("a");  // Builds the type's index.
    return MeasureHeap([&] {
             EXPECT_OK(FieldSelection::FromPaths(schema["N"], {path}));
             EXPECT_OK(FieldMask::FromPaths(schema["N"], {path}));
           })
        .total_bytes;
  };
  EXPECT_EQ(cost(1000), cost(2));
  EXPECT_LE(cost(2), 80 * path.size());
}

TEST(SelectionLimits, ExtractFitsABudgetThatAFullParseFits) {
  const Schema schema(
      "syntax = 'proto3'; message M { bytes a = 1; bytes b = 2; }");
  const DynamicMessage full =
      FromText(schema["M"], Cat("a: '", Repeat("x", 70000), "'"));
  SelectionOptions options;
  options.limits.max_memory_bytes = 100000;
  options.limits.max_memory_per_input_byte = 0;
  DynamicMessage out(schema["M"]);
  EXPECT_OK(FieldSelection::FromPaths(schema["M"], {"a"})
                ->Extract(ToBytes(full), &out, options));
  EXPECT_TRUE(out == full);
}

TEST(SchemaRegistry, ServesAndReloadsAfterALoadHasThrown) {
  SchemaRegistry<int> registry;
  const auto load = [&](int n) {
    return registry.Reload([n] {
      if (n < 0) throw std::out_of_range("no schema");
      return std::make_shared<const int>(n);
    });
  };
  Must(load(1));
  EXPECT_THROW(load(-1).IgnoreError(), std::out_of_range);
  EXPECT_EQ(*registry.Current(), 1);
  Must(load(2));
  EXPECT_EQ(*registry.Current(), 2);
}

}  // namespace
}  // namespace dynpb::test
