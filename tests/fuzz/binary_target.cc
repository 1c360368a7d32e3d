// The input is a byte that chooses the type and a check, then the message.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/strings/cord.h"
#include "src/base/absl_view.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"

namespace dynpb::fuzz {
namespace {

void CheckAliasing(std::string_view input, const DynamicMessage& expected,
                   const absl::Status& verdict) {
  ParseOptions options = Partial();
  options.alias_input = true;
  DynamicMessage message(expected);  // So that the parse reuses an arena.
  Check(message.ParseFromString(input, options) == verdict);
  CheckEqual(message, expected);
}

void CheckCord(std::string_view input, const DynamicMessage& expected,
               const absl::Status& verdict) {
  absl::Cord cord;
  for (const auto part :
       {input.substr(0, input.size() / 2), input.substr(input.size() / 2)}) {
    cord.Append(absl::MakeCordFromExternal(internal::ToAbsl(part), [] {}));
  }
  DynamicMessage message(expected.descriptor());
  Check(message.ParseFromCord(cord, Partial()) == verdict);
  CheckEqual(message, expected);
}

void CheckDiscarding(std::string_view input, const DynamicMessage& expected,
                     const absl::Status& verdict) {
  ParseOptions options = Partial();
  options.discard_unknown_fields = true;
  DynamicMessage message(expected.descriptor());
  Check(message.ParseFromString(input, options) == verdict);
  DynamicMessage known(expected);
  known.DiscardUnknownFields();
  CheckEqual(message, known);
}

void CheckLimits(std::string_view input, const DynamicMessage& expected,
                 const absl::Status& verdict) {
  CheckSmallBudget(Partial(), input.size(), [&](const ParseOptions& small) {
    return DynamicMessage(expected.descriptor()).ParseFromString(input, small);
  });
  ParseOptions options = Partial();
  options.limits = TightLimits();
  DynamicMessage message(expected.descriptor());
  const absl::Status status = message.ParseFromString(input, options);
  CheckParsed(status, message);
  if (absl::IsResourceExhausted(status)) return;
  Check(status == verdict);
  CheckEqual(message, expected);
}

void CheckRequired(std::string_view input, const DynamicMessage& expected,
                   const absl::Status& verdict) {
  const bool whole = expected.MissingRequiredFields().empty();
  DynamicMessage message(expected.descriptor());
  Check(CheckParsed(message.ParseFromString(input), message) ==
        (verdict.ok() && whole));
  std::string bytes;
  Check(expected.SerializeToString(&bytes).ok() == whole);
}

void CheckMerging(std::string_view input, const DynamicMessage& expected,
                  const absl::Status& verdict) {
  DynamicMessage merged(expected);
  Check(merged.MergeFromString(input, Partial()).ok() == verdict.ok());
  // A merge that fails midway must leave a valid message.
  if (!verdict.ok()) return CheckBinaryRoundTrip(merged);
  DynamicMessage joined(expected.descriptor());
  Must(joined.ParseFromString(internal::Cat(input, input), Partial()));
  CheckEqual(merged, joined);
}

void CheckText(std::string_view, const DynamicMessage& expected,
               const absl::Status&) {
  CheckTextRoundTrip(expected);
}

void CheckJson(std::string_view, const DynamicMessage& expected,
               const absl::Status&) {
  CheckJsonRoundTrip(expected);
}

void Run(std::string_view input) {
  constexpr decltype(&CheckCord) kChecks[] = {
      CheckAliasing, CheckCord,    CheckDiscarding, CheckLimits,
      CheckRequired, CheckMerging, CheckText,       CheckJson};
  const uint8_t choice = TakeByte(&input);
  DynamicMessage message(ChooseType(choice));
  const absl::Status verdict = message.ParseFromString(input, Partial());
  if (CheckParsed(verdict, message)) CheckBinaryRoundTrip(message);
  // The length takes part, so that most mutants meet another check.
  kChecks[((choice >> 3) + input.size()) % std::size(kChecks)](input, message,
                                                               verdict);
}

}  // namespace

const Target targets::binary = {Run, WireSeeds, 1};

}  // namespace dynpb::fuzz
