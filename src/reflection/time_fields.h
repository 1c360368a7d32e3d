// The values that a `google.protobuf.Timestamp` or `Duration` may have.

#ifndef DYNPB_SRC_REFLECTION_TIME_FIELDS_H_
#define DYNPB_SRC_REFLECTION_TIME_FIELDS_H_

#include <cstdint>

namespace dynpb::internal {

// The two fields of either type.
struct TimeFields {
  int64_t seconds = 0;
  int32_t nanos = 0;
};

inline constexpr int32_t kNanosPerSecond = 1'000'000'000;

// Within the years 1 to 9999, and with nanos that are not negative.
inline bool IsValidTimestamp(TimeFields time) {
  return time.seconds >= -62'135'596'800 && time.seconds <= 253'402'300'799 &&
         time.nanos >= 0 && time.nanos < kNanosPerSecond;
}

// Within 10,000 years either way, and with fields that agree in sign.
inline bool IsValidDuration(TimeFields time) {
  constexpr int64_t kLongest = 315'576'000'000;
  return time.seconds >= -kLongest && time.seconds <= kLongest &&
         time.nanos > -kNanosPerSecond && time.nanos < kNanosPerSecond &&
         (time.seconds == 0 || time.nanos == 0 ||
          (time.seconds < 0) == (time.nanos < 0));
}

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_REFLECTION_TIME_FIELDS_H_
