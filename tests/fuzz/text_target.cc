// The input is a byte that chooses the type and the options, then the text.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "dynpb/text_format.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"
#include "tests/support/literals.h"

namespace dynpb::fuzz {
namespace {

void Run(std::string_view input) {
  const uint8_t choice = TakeByte(&input);
  TextParseOptions options;
  options.allow_partial = (choice & 8) == 0;
  options.ignore_unknown_fields = (choice & 16) != 0;
  if (choice >= 224) options.limits = TightLimits();
  DynamicMessage message(ChooseType(choice));
  const absl::Status status = ParseText(input, &message, options);
  CheckSmallBudget(options, input.size(), [&](const TextParseOptions& small) {
    DynamicMessage within(message.descriptor());
    return ParseText(input, &within, small);
  });
  if (!CheckParsed(status, message)) {
    return Check(absl::ascii_isdigit(status.message()[0]));  // Its line.
  }
  Check(options.allow_partial || message.MissingRequiredFields().empty());
  CheckBinaryRoundTrip(message);
  CheckTextRoundTrip(message);
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds =
      SeedsForEachType([](const MessageDescriptor& type, test::Random& random) {
        return test::ToText(RandomMessage(type, random, test::kPrintable));
      });
  for (const char* text : {
           "r_double: [1, -.5e-3f, inf, -NaN], r_int32: [0x1F, -017]; # note",
           R"(f_string: "\u00e9\x41\101" '\U0001F600\n' r_bool: [t, False, 1])",
           "any <[a.b/%2F/sink2.Sink] { any { [a/sink3.Sink] { f_enum: 9 } } "
           "}>",
           "set { [sink2.Item] { a: 1 } } required { a: 1 } R_group [{}, {}]",
           "nope { a: [1, 'b'] [c.d] <> 7: -inf } [sink2.xp_enum]: [BIG, -1]",
       }) {
    seeds.push_back(std::string("@") + text);
    seeds.push_back(std::string("P") + text);
  }
  return seeds;
}

}  // namespace

const Target targets::text = {Run, Seeds};

}  // namespace dynpb::fuzz
