// The strings that stand for a `Timestamp` and a `Duration`.

#ifndef DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_
#define DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_

#include <cstdint>
#include <optional>
#include <string_view>

namespace dynpb::internal::json {

// The two fields of either type.
struct TimeFields {
  int64_t seconds = 0;
  int32_t nanos = 0;
};

// Within the years 1 to 9999, and with nanos that are not negative.
bool IsValidTimestamp(TimeFields time);
// Within 10,000 years either way, and with fields that agree in sign.
bool IsValidDuration(TimeFields time);

// Each takes a valid time, and touches at most 48 bytes. A fraction has 3, 6 or
// 9 digits.
char* WriteTimestamp(TimeFields time, char* out);
char* WriteDuration(TimeFields time, char* out);

// Each returns nothing for a malformed text. The result may be out of range.
std::optional<TimeFields> ReadTimestamp(std::string_view text);
std::optional<TimeFields> ReadDuration(std::string_view text);

}  // namespace dynpb::internal::json

#endif  // DYNPB_SRC_JSON_SCAN_TIME_TEXT_H_
