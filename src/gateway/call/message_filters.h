// What may change a message on its way through a call: hooks and scrubbing.

#ifndef DYNPB_SRC_GATEWAY_CALL_MESSAGE_FILTERS_H_
#define DYNPB_SRC_GATEWAY_CALL_MESSAGE_FILTERS_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "dynpb/descriptor.h"
#include "dynpb/gateway.h"
#include "dynpb/limits.h"
#include "src/gateway/call/gateway_data.h"
#include "src/gateway/call/outcome.h"
#include "src/json/transcode/transcode.h"

namespace dynpb::internal {

struct HookResult {
  absl::Status status;
  bool is_from_hook = false;  // An error is otherwise the message's.
};

// Parses `binary`, runs the hook, and lends `take` what that leaves. A hook may
// remove a required field.
HookResult RunHook(const MessageHook& hook, const MessageDescriptor& type,
                   const Limits& limits, bool allow_partial,
                   std::string_view binary, TakeResult take);

// The outcome's details without the fields that have the `scrub_option`. A
// detail that cannot be searched, though its type is known, is left out.
std::string ScrubDetails(const Outcome& outcome, const GatewayData& gateway);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_CALL_MESSAGE_FILTERS_H_
