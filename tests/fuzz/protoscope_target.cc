// The input is a byte that chooses the type and the options, then Protoscope
// source. It is also disassembled as it is.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "dynpb/protoscope.h"
#include "src/protoscope/disassemble.h"
#include "tests/fuzz/oracles.h"
#include "tests/fuzz/target.h"

namespace dynpb::fuzz {
namespace {

void CheckDisassembly(std::string_view bytes, uint8_t choice) {
  internal::DisassembleOptions options;
  if ((choice & 8) == 0) options.type = &ChooseType(choice);
  options.explain = (choice & 48) == 48;
  if (choice >= 224) options.limits = TightLimits();
  std::string listing;
  const absl::Status fault = internal::Disassemble(
      bytes, [&](std::string_view piece) { listing.append(piece); }, options);
  if (!fault.ok()) CheckError(fault);
  Check(std::none_of(listing.begin(), listing.end(), [](char c) {
    return absl::ascii_iscntrl(c) && c != '\n';
  }));
  if (!options.explain) CheckEqual(ValueOf(AssembleProtoscope(listing)), bytes);
}

void Run(std::string_view input) {
  const uint8_t choice = TakeByte(&input);
  ProtoscopeOptions options;
  options.limits.max_message_bytes = 4096;  // `long-form:N` makes N bytes.
  const absl::StatusOr<std::string> bytes = AssembleProtoscope(input, options);
  if (!bytes.ok()) CheckError(bytes.status());
  CheckDisassembly(bytes.ok() ? *bytes : input, choice);
}

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds = WireSeeds();
  seeds.resize(16);
  for (const char* source : {
           "1: 150 2: {\"a\\x00\\n\\101\"} 3: {1: -2z 2: 1.5i32} # note",
           "4: !{1: true long-form:1} 5:LEN 9 `c0ffee` 6: long-form:2 1",
           "1: -0x1.8p3 2: inf32 3: -inf64 7: 0xffi32 6: -1i64 0x10z:6 1.0e-3",
           "11: long-form:1 {11: {5: 1 5: 2}} 65: 1 68: false 8:SGROUP "
           "8:EGROUP",
       }) {
    seeds.push_back(std::string("@") + source);
    seeds.push_back(std::string("H") + source);
  }
  return seeds;
}

}  // namespace

const Target targets::protoscope = {Run, Seeds};

}  // namespace dynpb::fuzz
