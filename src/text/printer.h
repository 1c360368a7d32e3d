// Prints a value for people, as `DebugString` and `Diff` do.

#ifndef DYNPB_SRC_TEXT_PRINTER_H_
#define DYNPB_SRC_TEXT_PRINTER_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/text_format.h"
#include "dynpb/value.h"
#include "src/reflection/any_payloads.h"

namespace dynpb::internal {

inline constexpr std::string_view kRedacted = "[REDACTED]";

// One line, in UTF-8, with each `Any` expanded and secrets hidden.
TextPrintOptions DebugOptions();

// Sets `out` as `Value::DebugString` describes. What is nested too deep is left
// out, and only too long a text is an error. `pool` is that of the outermost
// message of the call.
absl::Status PrintForPeople(const Value& value, const TextPrintOptions& options,
                            const DescriptorPool& pool, AnyPayloads& payloads,
                            std::string* out);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_TEXT_PRINTER_H_
