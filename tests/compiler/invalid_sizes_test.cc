// The sizes that the language bounds, each just past its bound.

#include <string>
#include <string_view>

#include "dynpb/load_schema.h"
#include "gtest/gtest.h"
#include "tests/compiler/refusal.h"
#include "tests/support/literals.h"
#include "tests/support/status.h"

namespace dynpb::test {
namespace {

using internal::Cat;

// Declarations that start with `head`, each with a number of its own.
std::string Members(int count, std::string_view head) {
  std::string members;
  for (int i = 0; i < count; ++i) {
    internal::Append(&members, head, i, " = ", 20000 + i, ";");
  }
  return members;
}

TEST(InvalidSize, InAnyEdition) {
  ExpectRefusals(
      kProto3,
      {
          {"at most 31 deep",
           Cat(Repeat("message M {", 31), "message @M {", Repeat("}", 32))},
          {"at most 31 deep", Cat(Repeat("message M {", 31),
                                  "map<bool, M> @m = 1;", Repeat("}", 31))},
          {"511 characters", Cat("package @", Repeat("p", 512), ";")},
          {"100 dots", Cat("package @p", Repeat(".p", 101), ";")},
          {"65535 characters", Cat("message @", Repeat("M", 65536), " {}")},
          {"65535 fields", Cat("message @M {", Members(65536, "bool f"), "}")},
      });
  EXPECT_OK(LoadSchemaFromMemory(
      {{"a.proto", Repeat("message M {", 31) + Repeat("}", 31)}}));
}

TEST(InvalidSize, InEdition2026) {
  std::string oneofs;
  for (int i = 1; i <= 1001; ++i) {
    internal::Append(&oneofs, "oneof o", i, " {bool f", i, " = ", i, ";}");
  }
  ExpectRefusals(
      "edition = '2026'; ",
      {
          {"1500 fields", Cat("message @M {", Members(1501, "bool f"), "}")},
          {"1000 oneofs", Cat("message @M {", oneofs, "}")},
          {"1200 fields",
           Cat("message M { oneof @o {", Members(1201, "bool f"), "}}")},
          {"1700 values", Cat("enum @E { ZERO = 0;", Members(1700, "V"), "}")},
      });
  EXPECT_OK(LoadSchemaFromMemory(
      {{"a.proto", Cat("edition = '2026'; message M {", Members(1500, "bool f"),
                       "} message N { option features.enforce_proto_limits = "
                       "LEGACY_NO_EXPLICIT_LIMITS;",
                       Members(1501, "bool f"), "}")}}));
}

}  // namespace
}  // namespace dynpb::test
