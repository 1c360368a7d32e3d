#include "tests/support/stack.h"

#include <cstddef>
#include <string>
#include <string_view>

#include "gtest/gtest.h"
#include "src/base/absl_view.h"
#include "tests/limits/public_calls.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

// `open`, as often as fits in the default depth, around a leaf.
std::string Deepest(std::string_view open, std::string_view close, int levels,
                    std::string_view leaf = "token: 'x' blob: 'y' packed: 1") {
  const auto count = static_cast<size_t>(Limits().max_depth / levels);
  return Cat(Repeat(open, count), leaf, Repeat(close, count));
}

TEST(Stack, EveryCallFitsAtTheDefaultDepth) {
  const Schema schema(kCallsSchema);
  for (const std::string& text : {
           Deepest("child {", "}", 1),
           Deepest("children {", "}", 1),
           Deepest("group {", "}", 1),
           Deepest("[more] {", "}", 1),
           Deepest("by_name { key: 'k' value {", "}}", 2),
           Deepest("any { [x/M] {", "}}", 2),
           Deepest("anys { [x/M] {", "}}", 2),
           Cat("value {", Repeat("list_value { values {", 49),
               "bool_value: true", Repeat("}}", 49), "}"),
           Cat("value {",
               Repeat("struct_value { fields { key: 'k' value {", 33),
               "number_value: 1.5", Repeat("}}}", 33), "}"),
       }) {
    const Input input(schema["M"], text);
    for (const PublicCall& call : PublicCalls()) {
      Session session(schema["M"]);
      EXPECT_LE(MeasureStack(
                    [&] { EXPECT_OK(call.run(input, session)) << call.name; }),
                kMostStack)
          << call.name << " of " << text.substr(0, 30);
    }
  }
}

}  // namespace
}  // namespace dynpb::test
