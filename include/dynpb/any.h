// Packs a message into a `google.protobuf.Any`, and takes it out again.
//
//   dynpb::MessageRef detail = event.Mutable("detail").value();
//   absl::Status status = dynpb::PackAny(order, detail);
//   absl::StatusOr<dynpb::DynamicMessage> copy = dynpb::UnpackAny(detail);
//
// Any number of threads may call at once, under the rules of dynamic_message.h.

#ifndef DYNPB_ANY_H_
#define DYNPB_ANY_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/any_type_finder.h"
#include "dynpb/binary_options.h"
#include "dynpb/dynamic_message.h"

namespace dynpb {

// Sets `any` to `payload`, under the URL "type.googleapis.com/<full name>". The
// two may come from different pools. A failure leaves `any` unchanged.
absl::Status PackAny(MessageView payload, MessageRef any,
                     const SerializeOptions& options = {});

// Parses the payload as the type that its URL names (see any_type_finder.h), or
// returns `NotFound`. With `alias_input` the result points into `any`.
//
// Warning: the result owns the payload, so keep it as a `DynamicMessage`.
// `MessageView v = UnpackAny(any).value();` is a view of freed memory.
absl::StatusOr<DynamicMessage> UnpackAny(MessageView any,
                                         const ParseOptions& options = {});
absl::StatusOr<DynamicMessage> UnpackAny(MessageView any,
                                         const ParseOptions& options,
                                         const AnyTypeFinder& find_any_type);

// Parses the payload into `out`, which may come from another pool. If the URL
// names another type, returns `InvalidArgument` and leaves `out` unchanged.
absl::Status UnpackAnyTo(MessageView any, MessageRef out,
                         const ParseOptions& options = {});

}  // namespace dynpb

#endif  // DYNPB_ANY_H_
