// Converts `google.protobuf.Timestamp` and `Duration` to and from Abseil's.
//
//   absl::Status status =
//       dynpb::SetTime(absl::Now(), order.Mutable("create_time").value());
//   absl::StatusOr<absl::Time> time =
//       dynpb::ToTime(order.Get<dynpb::MessageView>("create_time").value());
//
// The message may be of any pool. One of another type is `InvalidArgument`. A
// value that its type doesn't allow is `OutOfRange`: a time outside the years 1
// to 9999, a duration of over 10,000 years, or nanoseconds that are too many or
// of the wrong sign. A failure changes nothing.

#ifndef DYNPB_WELL_KNOWN_H_
#define DYNPB_WELL_KNOWN_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "dynpb/message_ref.h"
#include "dynpb/message_view.h"

namespace dynpb {

absl::StatusOr<absl::Time> ToTime(MessageView timestamp);
absl::StatusOr<absl::Duration> ToDuration(MessageView duration);

// A fraction of a nanosecond is cut off: towards the past for a time, and
// towards zero for a duration.
absl::Status SetTime(absl::Time value, MessageRef timestamp);
absl::Status SetDuration(absl::Duration value, MessageRef duration);

}  // namespace dynpb

#endif  // DYNPB_WELL_KNOWN_H_
