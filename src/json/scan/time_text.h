// The strings that stand for a `Timestamp` and a `Duration`.

#ifndef DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_
#define DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "src/descriptor/access.h"

namespace dynpb::internal::json {

// The two fields of either type.
struct TimeFields {
  int64_t seconds = 0;
  int32_t nanos = 0;
};

// `type` is `kTimestamp` or `kDuration` in each of these.

// A `Timestamp` is within the years 1 to 9999, and has nanos that are not
// negative. A `Duration` is within 10,000 years either way, and has fields that
// agree in sign.
bool IsValidTime(WellKnown type, TimeFields time);

// Takes a valid time, and touches at most 48 bytes. A fraction has 3, 6 or 9
// digits.
char* WriteQuotedTime(WellKnown type, TimeFields time, char* out);

// Returns nothing for a malformed text. The result may be out of range.
std::optional<TimeFields> ParseTime(WellKnown type, std::string_view text);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_
