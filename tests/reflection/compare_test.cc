// `Equals`, `Diff` and the hash of a message.

#include "dynpb/compare.h"

#include <cstddef>
#include <sstream>
#include <string>
#include <string_view>
#include <tuple>

#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"
#include "dynpb/diff.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/support/heap.h"
#include "tests/support/kitchen_sink.h"
#include "tests/support/literals.h"
#include "tests/support/random.h"
#include "tests/support/stack.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

// The differences, each followed by a semicolon.
std::string Differences(MessageView a, MessageView b,
                        const DiffOptions& options) {
  std::ostringstream text;
  for (const Difference& each : ValueOf(Diff(a, b, options)))
    text << each << ";";
  EXPECT_EQ(ValueOf(Equals(a, b, options)), text.str().empty());
  EXPECT_EQ(ValueOf(Equals(b, a, options)), text.str().empty());
  return text.str();
}

std::string Differences(std::string_view a, std::string_view b,
                        const DiffOptions& options = {},
                        const MessageDescriptor& type = Sink3()) {
  return Differences(FromText(type, a), FromText(type, b), options);
}

TEST(Diff, NamesEachPlaceInOrder) {
  EXPECT_EQ(
      Differences("f_int32: 1 f_enum: ONE", "f_string: 'a\\n' f_enum: TWO"),
      R"(f_int32: 1 -> 0;f_string: "" -> "a\n";f_enum: ONE -> TWO;)");
  EXPECT_EQ(
      Differences("o_int32: 0 d_bool: false", "o_message { f_bool: true }"),
      "o_int32: 0 -> (unset);o_message: (unset) -> { f_bool: true };d_bool: "
      "false -> (unset);");
  EXPECT_EQ(
      Differences("r_message {} r_message { r_int32: [1, 2] }",
                  "r_message {} r_message { r_int32: 3 }"),
      "r_message[1].r_int32[0]: 1 -> 3;r_message[1].r_int32[1]: 2 -> (unset);");
  EXPECT_EQ(
      Differences("m_int32 { key: 'c' } m_int32 { key: 'b' value: 1 } k_int32 "
                  "{ key: 1 }",
                  "m_int32 { key: 'b' value: 2 } m_int32 { key: 'a' } k_int32 "
                  "{ key: -1 } k_int32 { key: 1 }"),
      R"(m_int32["a"]: (unset) -> 0;m_int32["b"]: 1 -> 2;m_int32["c"]: 0 -> (unset);k_int32[-1]: (unset) -> "";)");
  EXPECT_EQ(Differences("[sink2.x_int32]: 1", "", {}, Sink2()),
            "[sink2.x_int32]: 1 -> (unset);");
  DiffOptions options;
  options.max_differences = 1;
  EXPECT_EQ(Differences("r_int32: [1, 2]", "", options),
            "r_int32[0]: 1 -> (unset);");
  EXPECT_TRUE(
      IsInvalid(Diff(DynamicMessage(Sink2()), DynamicMessage(Sink3()))));
}

TEST(Compare, LooksInsideAnAny) {
  const auto any = [](std::string_view url, std::string_view payload) {
    return FromWire(Sink3(),
                    Cat("200: { 1: {\"", url, "\"} 2: {", payload, "} }"));
  };
  const DynamicMessage a = any("a/sink3.Sink", "5: 1 8: 1");
  EXPECT_EQ(Differences(a, any("b/sink3.Sink", "8: 1 5: 1"), {}), "");
  EXPECT_EQ(Differences(a, any("a/sink3.Sink", "8: 1"), {}),
            "any.[sink3.Sink].f_int32: 1 -> 0;");
  EXPECT_EQ(Differences(a, any("a/sink2.Item", ""), {}),
            "any: { [a/sink3.Sink] { f_int32: 1 f_bool: true } } -> { "
            "[a/sink2.Item] { } };");
  EXPECT_EQ(Differences(a, any("a/sink3.Sink", "`ff`"), {}),
            "any.value: [REDACTED] -> [REDACTED];");
  DiffOptions options;
  options.redact = false;
  EXPECT_EQ(Differences(any("a/X", "\"1\""), any("a/X", "\"2\""), options),
            R"(any.value: "1" -> "2";)");
  options.expand_any = false;
  EXPECT_NE(Differences(a, any("a/sink3.Sink", "8: 1 5: 1"), options), "");
}

TEST(Compare, IgnoresWhatItIsTold) {
  constexpr char kText[] =
      "f_int32: 1 r_message { f_int32: 1 } m_message { key: '' value { "
      "f_int32: 1 } }";
  constexpr char kBare[] = "r_message {} m_message { key: '' }";
  DiffOptions options;
  options.ignored_paths = {"r_message.f_int32", "m_message.f_int32"};
  EXPECT_EQ(Differences(kText, kBare, options), "f_int32: 1 -> 0;");
  options.ignored_paths = {"r_message.f_bool", "r_message", "m_message",
                           "m_message.f_bool", "f_int32"};
  EXPECT_EQ(Differences(kText, "", options), "");
  options.ignored_paths = {"f_int"};
  EXPECT_TRUE(
      IsInvalid(Diff(DynamicMessage(Sink3()), DynamicMessage(Sink3()), options),
                "ignored path"));
  options = {};
  options.ignored_fields = {Sink3().FindField("f_int32")};
  EXPECT_EQ(Differences(kText, kBare, options), "");

  const DynamicMessage unknown = FromWire(Sink3(), "11: { 500: 1 }");
  const DynamicMessage plain = FromWire(Sink3(), "11: {}");
  EXPECT_EQ(Differences(unknown, plain, options),
            "f_message.(unknown): { 500: 1 } -> (unset);");
  options.ignore_unknown_fields = true;
  EXPECT_EQ(Differences(unknown, plain, options), "");
}

TEST(Compare, TreatsFloatsAsAsked) {
  using Floats = FloatComparison;
  const struct {
    const char* a;
    const char* b;
    Floats floats;
    double margin;
    double fraction;
    bool equal;
  } cases[] = {{"nan", "nan", Floats::kBits, 0, 0, true},
               {"nan", "-nan", Floats::kBits, 9, 9, false},
               {"nan", "-nan", Floats::kNumeric, 0, 0, true},
               {"nan", "nan", Floats::kIeee, 9, 9, false},
               {"0", "-0", Floats::kBits, 0, 0, false},
               {"0", "-0", Floats::kNumeric, 0, 0, true},
               {"0", "0.5", Floats::kBits, 0.5, 0, true},
               {"0", "0.75", Floats::kBits, 0.5, 0.9, false},
               {"96", "128", Floats::kIeee, 0, 0.25, true},
               {"inf", "1", Floats::kIeee, 0, 1, false},
               {"inf", "inf", Floats::kIeee, 0, 0, true}};
  for (const auto& each : cases) {
    DiffOptions options;
    options.floats = each.floats;
    options.float_margin = each.margin;
    options.float_fraction = each.fraction;
    for (const char* field : {"f_double: ", "f_float: ", "p_float: "}) {
      EXPECT_EQ(
          Differences(Cat(field, each.a), Cat(field, each.b), options).empty(),
          each.equal)
          << field << each.a << " " << each.b;
    }
  }
}

TEST(Diff, HidesSecrets) {
  const Schema schema(
      R"(syntax = "proto3"; message M { string key = 1 [debug_redact = true];
      map<string, int32> pins = 2 [debug_redact = true]; M m = 3; })");
  constexpr char kText[] =
      "key: 'a' pins { key: 'x' } pins { key: 'y' } m { key: 'b' }";
  EXPECT_EQ(Differences(kText, "", {}, schema["M"]),
            "key: [REDACTED] -> [REDACTED];pins: [REDACTED] -> [REDACTED];m: { "
            "key: [REDACTED] } -> (unset);");
  DiffOptions options;
  options.redact = false;
  EXPECT_EQ(Differences("key: 'a'", "", options, schema["M"]),
            R"(key: "a" -> "";)");
}

TEST(Compare, KeepsToTheLimits) {
  const auto nested = [](std::string_view open, std::string_view close,
                         size_t count, int leaf) {
    return FromText(Sink3(), Cat(Repeat(open, count), "f_int32: ", leaf,
                                 Repeat(close, count)));
  };
  for (const auto& [open, close, count] :
       {std::tuple("r_message {", "}", 100),
        std::tuple("any { [x/sink3.Sink] {", "}}", 50)}) {
    const DynamicMessage a = nested(open, close, count, 1);
    const DynamicMessage b = nested(open, close, count, 2);
    EXPECT_LE(MeasureStack([&] { EXPECT_EQ(ValueOf(Diff(a, b)).size(), 1U); }),
              kMostStack);
    DiffOptions options;
    options.limits.max_depth = 99;
    EXPECT_TRUE(IsPastLimit(Equals(a, b, options), "max_depth"));
  }
  DiffOptions tight;
  tight.limits.max_memory_bytes = 50000;
  tight.limits.max_memory_per_input_byte = 0;
  for (const std::string& text :
       {Repeat("p_int32: 1 ", 10000),
        Cat("f_bytes: '", Repeat("x", 500000), "'")}) {
    const DynamicMessage large = FromText(Sink3(), text);
    const DynamicMessage empty(Sink3());
    EXPECT_LE(MeasureHeap([&] {
                EXPECT_TRUE(
                    IsPastLimit(Diff(large, empty, tight), "max_memory_bytes"));
              }).peak_bytes,
              60000U);
  }
}

TEST(Compare, AgreesWithEqualityAndTheHashOnRandomMessages) {
  Random random(1);
  DiffOptions options;
  options.expand_any = false;
  absl::flat_hash_set<DynamicMessage> distinct;
  absl::flat_hash_set<size_t> hashes;
  for (int i = 0; i < 200; ++i) {
    const MessageDescriptor& type = i % 2 == 0 ? Sink2() : Sink3();
    const DynamicMessage a = RandomMessage(type, random);
    const DynamicMessage b = RandomMessage(type, random);
    EXPECT_EQ(Differences(a, b, options).empty(), a == b);
    // Its maps are in another order.
    DynamicMessage sorted(type);
    ParseOptions partial;
    partial.allow_partial = true;
    Must(sorted.ParseFromString(ToBytes(a), partial));
    EXPECT_EQ(Differences(a, sorted, options), "");
    EXPECT_EQ(absl::Hash<MessageView>()(a), absl::Hash<MessageView>()(sorted));
    if (&type != &Sink3()) continue;
    distinct.insert(a);
    hashes.insert(absl::Hash<DynamicMessage>()(a));
  }
  EXPECT_EQ(hashes.size(), distinct.size());
}

TEST(Hash, TakesNoStackForDepth) {
  DynamicMessage message(Sink3());
  MessageRef inner = &message;
  for (int i = 0; i < 20000; ++i) inner = ValueOf(inner.Mutable("f_message"));
  const size_t before = absl::Hash<MessageView>()(message);
  Must(inner.Set("f_bool", true));
  EXPECT_LE(MeasureStack(
                [&] { EXPECT_NE(absl::Hash<MessageView>()(message), before); }),
            kMostStack);
}

}  // namespace
}  // namespace dynpb::test
