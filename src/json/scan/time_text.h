// The strings that stand for a `Timestamp` and a `Duration`.

#ifndef DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_
#define DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_

#include <optional>
#include <string_view>

#include "src/descriptor/access.h"
#include "src/reflection/time_fields.h"

namespace dynpb::internal::json {

// `type` is `kTimestamp` or `kDuration` in each of these.

bool IsValidTime(WellKnown type, TimeFields time);

// Takes a valid time, and touches at most 48 bytes. A fraction has 3, 6 or 9
// digits.
char* WriteQuotedTime(WellKnown type, TimeFields time, char* out);

// Returns nothing for a malformed text. The result may be out of range.
std::optional<TimeFields> ParseTime(WellKnown type, std::string_view text);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_
