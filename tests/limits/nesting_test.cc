#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "dynpb/field_selection.h"
#include "dynpb/http_routes.h"
#include "dynpb/load_schema.h"
#include "dynpb/wire.h"
#include "src/protoscope/disassemble.h"
#include "tests/limits/confined.h"
#include "tests/limits/formats.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

constexpr size_t kFarTooDeep = Scaled(100000);

// `count` times `open`, then `core`, then `count` times `close`.
std::string Nest(std::string_view open, std::string_view core,
                 std::string_view close, size_t count) {
  return Cat(Repeat(open, count), core, Repeat(close, count));
}

// `attempt` nests something `count` times, and each time takes `levels` levels.
void ExpectBounded(
    size_t levels,
    absl::FunctionRef<absl::Status(size_t count, const Limits&)> attempt) {
  Limits low;
  low.max_depth = 12;
  for (const Limits& limits : {Limits(), low}) {
    const size_t most = static_cast<size_t>(limits.max_depth) / levels;
    SCOPED_TRACE(most);
    EXPECT_OK(attempt(most, limits));
    EXPECT_TRUE(IsPastLimit(attempt(most + 1, limits), "max_depth"));
  }
  EXPECT_TRUE(IsPastLimit(attempt(kFarTooDeep, {}), "max_depth"));
}

struct Nesting {
  const MessageDescriptor& type;
  size_t levels;
  std::string_view open;
  std::string_view close;
};

// Whatever a parser admits, the same limits let a printer write.
absl::Status ParseAndPrint(const Format& format, const MessageDescriptor& type,
                           std::string_view input, const Limits& limits) {
  DynamicMessage message(type);
  DYNPB_RETURN_IF_ERROR(format.parse(input, &message, limits));
  std::string out;
  for (const Format& other : kFormats) {
    EXPECT_OK(other.print(message, &out, limits)) << other.name;
  }
  return absl::OkStatus();
}

CONFINED_TEST(Nesting, IsBoundedInBinary) {
  for (const Nesting& nesting : {
           Nesting{Sink3(), 1, "11: {", "}"},
           Nesting{Sink3(), 1, "31: {", "}"},
           Nesting{Sink2(), 1, "1011: {", "}"},
           Nesting{Sink2(), 2, "10: !{2: {", "}}"},
           Nesting{Sink3(), 2, "91: {2: {", "}}"},
           Nesting{Sink3(), 1, "300: !{", "}"},
           Nesting{Sink3(), 1, "5: !{", "}"},
       }) {
    SCOPED_TRACE(nesting.open);
    ExpectBounded(nesting.levels, [&](size_t count, const Limits& limits) {
      const std::string bytes =
          Wire(Nest(nesting.open, "", nesting.close, count));
      return ParseAndPrint(kBinary, nesting.type, bytes, limits);
    });
  }
}

CONFINED_TEST(Nesting, CountsUnknownGroupsWithTheMessagesAroundThem) {
  ExpectBounded(2, [](size_t count, const Limits& limits) {
    const std::string groups = Nest("300: !{", "", "}", count);
    return ParseAndPrint(kBinary, Sink3(),
                         Wire(Nest("11: {", groups, "}", count)), limits);
  });
}

CONFINED_TEST(Nesting, IsBoundedInAMessageSet) {
  const MessageDescriptor& set = *KitchenSinkPool().FindMessage("sink2.Set");
  const auto parse = [&](std::string_view open, std::string_view close,
                         size_t count) {
    return ParseAndPrint(kBinary, set, Wire(Nest(open, "", close, count)), {});
  };
  for (const auto& [open, close] : {std::pair{"1: !{2: 100 3: {2: {", "}}}"},
                                    std::pair{"1: !{3: {2: {", "}} 2: 100}"}}) {
    EXPECT_OK(parse(open, close, 33));
    EXPECT_TRUE(IsPastLimit(parse(open, close, 51), "max_depth"));
    EXPECT_TRUE(IsPastLimit(parse(open, close, kFarTooDeep), "max_depth"));
  }
}

CONFINED_TEST(Nesting, IsBoundedInText) {
  for (const Nesting& nesting : {
           Nesting{Sink3(), 1, "f_message {", "}"},
           Nesting{Sink3(), 1, "r_message: [<", ">]"},
           Nesting{Sink2(), 1, "[sink2.x_message] {", "}"},
           Nesting{Sink3(), 2, "m_message { value {", "}}"},
           Nesting{Sink3(), 2, "any { [a/sink3.Sink] {", "}}"},
           Nesting{Sink3(), 1, "unknown: [{", "}]"},
       }) {
    SCOPED_TRACE(nesting.open);
    ExpectBounded(nesting.levels, [&](size_t count, const Limits& limits) {
      return ParseAndPrint(kText, nesting.type,
                           Nest(nesting.open, "", nesting.close, count),
                           limits);
    });
  }
}

CONFINED_TEST(Nesting, IsBoundedInJson) {
  for (const Nesting& nesting : {
           Nesting{Sink3(), 1, R"("fMessage": {)", "}"},
           Nesting{Sink3(), 1, R"("rMessage": [{)", "}]"},
           Nesting{Sink3(), 2, R"("mMessage": {"k": {)", "}}"},
           Nesting{Sink3(), 2, R"("any": {"@type": "a/sink3.Sink", )", "}"},
           Nesting{Sink3(), 2, R"("any": {)", R"(, "@type": "a/sink3.Sink"})"},
           Nesting{Sink3(), 1, R"("unknown": {)", "}"},
       }) {
    SCOPED_TRACE(nesting.open);
    ExpectBounded(nesting.levels, [&](size_t count, const Limits& limits) {
      const std::string members =
          Nest(nesting.open, R"("fBool": true)", nesting.close, count);
      return ParseAndPrint(kJson, nesting.type, Cat("{", members, "}"), limits);
    });
  }
}

CONFINED_TEST(Nesting, CountsTheMessagesBehindAStructAndAList) {
  const auto& value = *KitchenSinkPool().FindMessage("google.protobuf.Value");
  ExpectBounded(2, [&](size_t count, const Limits& limits) {
    return ParseAndPrint(kJson, value, Nest("[", "1", "]", count), limits);
  });
  ExpectBounded(3, [&](size_t count, const Limits& limits) {
    return ParseAndPrint(kJson, value, Nest(R"({"k":)", "1", "}", count),
                         limits);
  });
}

// The binary parser takes a payload as bytes, so the limit falls to its users.
CONFINED_TEST(Nesting, IsBoundedWhereverAnAnyInsideAnAnyIsOpened) {
  const auto nested = [](size_t count) {
    return FromWire(Sink3(),
                    Nest(R"(200: {1: {"a/sink3.Sink"} 2: {)", "", "}}", count));
  };
  for (const Format& format : {kText, kJson}) {
    ExpectBounded(2, [&](size_t count, const Limits& limits) {
      std::string out;
      return format.print(nested(count), &out, limits);
    });
  }
  const FieldSelection bools = FieldSelection::FromPredicate(
      Sink3(), [](const auto& f) { return f.type() == FieldType::kBool; });
  ExpectBounded(2, [&](size_t count, const Limits& limits) {
    DynamicMessage message = nested(count);
    return bools.Drop(&message, With<SelectionOptions>(limits));
  });
  EXPECT_LT(nested(kFarTooDeep).DebugString().size(), 10000U);
}

CONFINED_TEST(Nesting, IsBoundedInASelection) {
  const FieldSelection bools = FieldSelection::FromPredicate(
      Sink3(), [](const auto& f) { return f.type() == FieldType::kBool; });
  for (const char* open : {"11: {", "300: !{"}) {
    ExpectBounded(1, [&](size_t count, const Limits& limits) {
      DynamicMessage out(Sink3());
      return bools.Extract(Wire(Nest(open, "", "}", count)), &out,
                           With<SelectionOptions>(limits));
    });
  }
  const auto long_path = FieldSelection::FromPaths(
      Sink3(), {Repeat("f_message.", kFarTooDeep) + "f_bool"});
  EXPECT_TRUE(long_path.ok() || IsPastLimit(long_path, "max_depth"));
}

CONFINED_TEST(Nesting, IsBoundedInAQueryParameter) {
  const Schema schema(R"(
    syntax = "proto3";
    import "google/api/annotations.proto";
    message M { M m = 1; bool b = 2; }
    service S { rpc R(M) returns (M) { option (google.api.http).get = "/"; } })");
  const auto table = ValueOf(RouteTable::Create(schema.pool(), {"S"}));
  ExpectBounded(1, [&](size_t count, const Limits& limits) {
    DynamicMessage request(schema["M"]);
    return ValueOf(table->Match("GET", "/?" + Repeat("m.", count) + "b=true"))
        .ParseRequest("", "", &request, With<JsonParseOptions>(limits));
  });
}

CONFINED_TEST(Nesting, IsBoundedInARecordReader) {
  ExpectBounded(1, [](size_t count, const Limits& limits) {
    const std::string bytes = Wire(Nest("1: !{", "", "}", count));
    RecordReader reader(bytes, {limits});
    Record record;
    return reader.Next(&record) ? absl::OkStatus() : reader.status();
  });
}

// Only the command disassembles, and it has the main thread's stack.
TEST(Nesting, IsFreeInProtoscope) {
  for (const char* open : {"11: {", "10: !{"}) {
    const std::string bytes = Wire(Nest(open, "", "}", kFarTooDeep));
    std::string listing;
    internal::Disassemble(bytes, [&](std::string_view piece) {
      listing.append(piece);
    }).IgnoreError();
    EXPECT_TRUE(Wire(listing) == bytes);
  }
}

CONFINED_TEST(Nesting, IsBoundedInSchemas) {
  const auto option = [](std::string_view statement) {
    return Cat(R"(import "google/protobuf/descriptor.proto";
                  message M { optional M m = 1; optional bool b = 2; }
                  extend google.protobuf.FileOptions { optional M m = 5000; }
                  option )",
               statement, ";");
  };
  const auto expect_bounded = [](size_t allowed, auto file) {
    EXPECT_OK(LoadSchemaFromMemory({{"f", file(allowed)}}));
    const auto pool = LoadSchemaFromMemory({{"f", file(kFarTooDeep)}});
    // The language has a bound of its own on declarations, below the limit.
    EXPECT_TRUE(IsPastLimit(pool, "max_depth") || IsInvalid(pool, "31 deep"))
        << pool.status();
  };
  expect_bounded(90, [&](size_t count) {
    return option(Cat("(m) = {", Nest("m {", "", "}", count), "}"));
  });
  expect_bounded(90, [&](size_t count) {
    return option(Cat("(m)", Repeat(".m", count), ".b = true"));
  });
  expect_bounded(
      30, [](size_t count) { return Nest("message M {", "", "}", count); });
  expect_bounded(30, [](size_t count) {
    return "message M {" + Nest("optional group G = 1 {", "", "}", count) + "}";
  });
  expect_bounded(30, [](size_t count) {
    return Wire(Cat(R"(1: {1: {"f"} 4: {1: {"M"})",
                    Nest(R"( 3: {1: {"M"})", "", "}", count), "}}"));
  });
}

CONFINED_TEST(Nesting, AMessageBuiltTooDeepOverflowsNoStack) {
  DynamicMessage message(Sink2());
  MessageRef tip = &message;
  for (size_t i = 0; i < kFarTooDeep / 4; ++i) {
    tip = ValueOf(tip.Mutable("f_message"));
    tip = ValueOf(ValueOf(tip.MutableList("r_message")).AppendMessage());
    tip = ValueOf(ValueOf(tip.MutableMap("m_message")).Mutable("k"));
    tip = ValueOf(tip.Mutable("sink2.x_message"));
  }
  ASSERT_OK(tip.Mutable("required"));
  ASSERT_OK(tip.SetUnknownFields(Wire("300: 1")));

  for (const Format& format : kFormats) {
    std::string out;
    EXPECT_TRUE(IsPastLimit(format.print(message, &out, {}), "max_depth"))
        << format.name;
  }
  EXPECT_LT(message.DebugString().size(), 10000U);
  EXPECT_GT(message.ByteSize(), kFarTooDeep);
  EXPECT_EQ(message.MissingRequiredFields().size(), 1U);

  DynamicMessage copy(message);
  EXPECT_TRUE(copy == message);
  copy.DiscardUnknownFields();
  EXPECT_FALSE(copy == message);
  EXPECT_OK(copy.MergeFrom(message));
  const FieldSelection bools = FieldSelection::FromPredicate(
      Sink2(), [](const auto& f) { return f.type() == FieldType::kBool; });
  EXPECT_TRUE(IsPastLimit(bools.Drop(&copy), "max_depth"));
}

}  // namespace
}  // namespace dynpb::test
