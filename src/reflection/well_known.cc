#include "dynpb/well_known.h"

#include <cstdint>
#include <string_view>

#include "src/base/status.h"
#include "src/reflection/check_type.h"
#include "src/reflection/time_fields.h"

namespace dynpb {
namespace {

using internal::TimeFields;

constexpr int kSeconds = 1;
constexpr int kNanos = 2;

struct TimeType {
  WellKnownType type;
  std::string_view name;
  bool (*is_valid)(TimeFields);
};
constexpr TimeType kTimestamp = {WellKnownType::kTimestamp, "Timestamp",
                                 internal::IsValidTimestamp};
constexpr TimeType kDuration = {WellKnownType::kDuration, "Duration",
                                internal::IsValidDuration};

absl::Status CheckRange(const TimeType& type, TimeFields time) {
  if (type.is_valid(time)) return absl::OkStatus();
  return absl::OutOfRangeError(
      internal::Cat(time.seconds, " seconds and ", time.nanos,
                    " nanoseconds are no valid google.protobuf.", type.name));
}

// For a timestamp, the time since 1970.
absl::StatusOr<absl::Duration> Read(const TimeType& type, MessageView message) {
  DYNPB_RETURN_IF_ERROR(
      internal::CheckWellKnown(message, type.type, type.name));
  const TimeFields time = {*message.Get<int64_t>(kSeconds),
                           *message.Get<int32_t>(kNanos)};
  DYNPB_RETURN_IF_ERROR(CheckRange(type, time));
  return absl::Seconds(time.seconds) + absl::Nanoseconds(time.nanos);
}

// `seconds` are the whole ones of `value`, or saturated if that is infinite.
absl::Status Write(const TimeType& type, absl::Duration value, int64_t seconds,
                   MessageRef message) {
  DYNPB_RETURN_IF_ERROR(
      internal::CheckWellKnown(message, type.type, type.name));
  DYNPB_RETURN_IF_ERROR(CheckRange(type, {seconds, 0}));
  DYNPB_RETURN_IF_ERROR(message.Set(kSeconds, seconds));
  return message.Set(kNanos,
                     absl::ToInt64Nanoseconds(value - absl::Seconds(seconds)));
}

}  // namespace

absl::StatusOr<absl::Time> ToTime(MessageView timestamp) {
  DYNPB_ASSIGN_OR_RETURN(const absl::Duration since_1970,
                         Read(kTimestamp, timestamp));
  return absl::UnixEpoch() + since_1970;
}

absl::StatusOr<absl::Duration> ToDuration(MessageView duration) {
  return Read(kDuration, duration);
}

absl::Status SetTime(absl::Time value, MessageRef timestamp) {
  return Write(kTimestamp, value - absl::UnixEpoch(),
               absl::ToUnixSeconds(value), timestamp);
}

absl::Status SetDuration(absl::Duration value, MessageRef duration) {
  return Write(kDuration, value, absl::ToInt64Seconds(value), duration);
}

}  // namespace dynpb
