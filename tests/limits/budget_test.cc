// A call is refused before it takes much more than its memory budget.

#include <cstddef>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "dynpb/load_schema.h"
#include "dynpb/protoscope.h"
#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/limits/formats.h"
#include "tests/limits/public_calls.h"
#include "tests/support/heap.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

constexpr size_t kBudget = size_t{64} << 10;
// Each input needs at least ten times the budget.
constexpr size_t kLarge = 16 * kBudget;

Limits Tight() {
  Limits limits;
  limits.max_memory_bytes = kBudget;
  limits.max_memory_per_input_byte = 0;
  return limits;
}

// On a new thread, so that no buffer is left from an earlier call.
size_t PeakOf(absl::FunctionRef<void()> call) {
  size_t peak = 0;
  std::thread([&] { peak = MeasureHeap(call).peak_bytes; }).join();
  return peak;
}

// An allocator's spare room may come to as much again.
constexpr size_t kMostHeap = 2 * kBudget + (size_t{16} << 10);

TEST(Budget, HoldsForEveryParse) {
  const Schema schema(kCallsSchema);
  const std::string letters(kLarge, 'x');
  for (const std::string& text : {
           Cat("note: '", letters, "'"),
           Cat("note: '", Repeat("\\n", kLarge), "'"),
           Cat("blob: '", letters, "'"),
           Cat("by_name { key: '", letters, "' value {} }"),
           Cat("any { [x/M] { note: '", letters, "' } }"),
           Cat("packed: [", Repeat("1,", kLarge / 8), "1]"),
           Cat("unpacked: [", Repeat("1,", kLarge / 8), "1]"),
           Repeat("tags: '' ", kLarge / 12),
           Repeat("children { note: '' } ", kLarge / 64),
           Series(kLarge / 64,
                  [](size_t i) {
                    return Cat("by_name { key: '", i, "' value {} }");
                  }),
       }) {
    const Input input(schema["M"], text);
    for (const PublicCall& call : PublicCalls()) {
      if (call.effect > Effect::kConverts) continue;
      SCOPED_TRACE(Cat(call.name, " of ", text.substr(0, 30)));
      Session roomy(schema["M"]);
      Must(call.run(input, roomy));
      Session session(schema["M"]);
      session.limits = Tight();
      absl::Status status;
      const size_t peak = PeakOf([&] { status = call.run(input, session); });
      // The output is not charged: `max_message_bytes` bounds it, and a
      // conversion may need nothing else. Indenting makes a second copy.
      EXPECT_LE(peak, kMostHeap + 5 * roomy.out.size());
      if (call.effect != Effect::kConverts || !status.ok()) {
        EXPECT_TRUE(IsPastLimit(status, "max_memory_bytes"));
      }
    }
  }
}

TEST(Budget, IsSharedByPayloadsInsidePayloads) {
  const Schema schema(kCallsSchema);
  // Each level fits the budget, and all together take 20 times as much.
  const Input input(schema["M"],
                    Cat(Repeat(Cat("packed: [", Repeat("1,", kBudget / 16),
                                   "1] any { [x/M] {"),
                               40),
                        "token: 'x'", Repeat("}}", 40)));
  for (const PublicCall& call : PublicCalls()) {
    const std::string_view name = call.name;
    if (name != "Drop" && name != "PrintText" && name != "PrintJson") continue;
    Session session(schema["M"]);
    Must(call.run(input, session));
    const size_t results = session.Results().size();
    session.limits = Tight();
    EXPECT_LE(PeakOf([&] { call.run(input, session).IgnoreError(); }),
              kMostHeap + 4 * results)
        << name;
  }
}

TEST(Budget, HoldsForSchemasAndProtoscope) {
  const auto expect_refused = [](absl::FunctionRef<absl::Status()> call) {
    absl::Status status;
    EXPECT_LE(PeakOf([&] { status = call(); }), kMostHeap);
    EXPECT_TRUE(IsPastLimit(status, "max_memory_bytes"));
  };
  for (const std::string& source : {
           Series(20000, [](size_t i) { return Cat("message M", i, "{}"); }),
           Cat("enum E {",
               Series(20000, [](size_t i) { return Cat("V", i, "=", i, ";"); }),
               "}"),
           Cat("message M {",
               Series(15000,
                      [](size_t i) {
                        return Cat("map<int32,M> f", i, "=", i, ";");
                      }),
               "}"),
           Cat("option java_package = '", std::string(kLarge, 'x'), "';"),
       }) {
    SCOPED_TRACE(source.substr(0, 30));
    const std::vector<SchemaFile> files = {{"a.proto", source}};
    expect_refused([&] {
      return LoadSchemaFromMemory(files, With<LoadOptions>(Tight())).status();
    });
  }
  for (const std::string& source : {Cat("\"", std::string(kLarge, 'x'), "\""),
                                    Repeat("1: {} ", kLarge / 2)}) {
    SCOPED_TRACE(source.substr(0, 30));
    expect_refused([&] {
      return AssembleProtoscope(source, With<ProtoscopeOptions>(Tight()))
          .status();
    });
  }
}

}  // namespace
}  // namespace dynpb::test
