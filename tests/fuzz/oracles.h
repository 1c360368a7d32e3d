// What the targets share: the types they parse into, and the promises that hold
// for any message and any error. A broken promise ends the program.

#ifndef DYNPB_TESTS_FUZZ_ORACLES_H_
#define DYNPB_TESTS_FUZZ_ORACLES_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/limits.h"
#include "dynpb/load_schema.h"
#include "tests/support/must.h"
#include "tests/support/random.h"

namespace dynpb::fuzz {

using test::Caller;
using test::Must;
using test::ValueOf;

void Check(bool holds, Caller caller = Caller::Here());
void CheckEqual(std::string_view a, std::string_view b,
                Caller caller = Caller::Here());
void CheckEqual(MessageView a, MessageView b, Caller caller = Caller::Here());

// Takes the first byte off `input`, or returns 0 if there is none.
uint8_t TakeByte(std::string_view* input);
// Takes all before the first `separator` off `input`, and the separator too.
std::string_view TakeUntil(char separator, std::string_view* input);

// By the low three bits of `choice`: the two kitchen sinks, and two types of an
// edition, of which one is too wide for its slots.
const MessageDescriptor& ChooseType(uint8_t choice);
// For each type, its byte and then what `make` returns, a few times over.
std::vector<std::string> SeedsForEachType(
    absl::FunctionRef<std::string(const MessageDescriptor&, test::Random&)>
        make);
// The same for the wire format.
std::vector<std::string> WireSeeds();
// JSON for `sink3.Sink` in the forms that random messages lack.
std::vector<std::string> JsonSeeds();

// An error blames the input or names a limit, and holds no control character
// but line breaks and tabs.
void CheckError(const absl::Status& status, Caller caller = Caller::Here());
// For a parse into `out`: it either succeeded, or left an error and nothing.
bool CheckParsed(const absl::Status& status, MessageView out,
                 Caller caller = Caller::Here());

// So low that small inputs meet them.
Limits TightLimits();

// Returns what `call` does, and checks that the heap it takes stays near the
// budget that `limits` give `input_size` bytes. It may run twice.
absl::Status CheckBudget(const Limits& limits, size_t input_size,
                         absl::FunctionRef<absl::Status()> call,
                         Caller caller = Caller::Here());
// The same for `call(options)`, with a budget that a few messages use up.
template <typename Options, typename Call>
void CheckSmallBudget(Options options, size_t input_size, Call call,
                      Caller caller = Caller::Here()) {
  options.limits = Limits();
  options.limits.max_memory_bytes = TightLimits().max_memory_bytes;
  options.limits.max_memory_per_input_byte = 1;
  const absl::Status status = CheckBudget(
      options.limits, input_size, [&] { return call(options); }, caller);
  if (absl::IsResourceExhausted(status)) CheckError(status, caller);
}

ParseOptions Partial();

// Each checks that a parsed message can be written in the format, and read
// back. JSON cannot carry every message.
void CheckBinaryRoundTrip(const DynamicMessage& message);
void CheckTextRoundTrip(const DynamicMessage& message);
void CheckJsonRoundTrip(const DynamicMessage& message);

// Checks that the pool survives a descriptor set, and puts its types to use.
void CheckPool(const DescriptorPool& pool);
// Checks the load of `files` under the default limits and a small budget.
void CheckLoad(const std::vector<SchemaFile>& files);
// Small schemas that use the whole language.
std::vector<std::string> SchemaSeeds();

}  // namespace dynpb::fuzz

#endif  // DYNPB_TESTS_FUZZ_ORACLES_H_
