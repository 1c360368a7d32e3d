#include "src/gateway/routes/request_builder.h"

#include <cstdint>

#include "absl/strings/match.h"
#include "src/base/limit_errors.h"
#include "src/base/status.h"
#include "src/message/arena_budget.h"
#include "src/message/root.h"
#include "src/reflection/handle_access.h"

namespace dynpb::internal {

RequestBuilder::RequestBuilder(MessageRef request,
                               const JsonParseOptions& options,
                               size_t input_size)
    : request_(request),
      options_(options),
      budget_(options.limits, input_size) {
  options_.allow_partial = true;
}

absl::StatusOr<MessageRef> RequestBuilder::Descend(const FieldPath& path,
                                                   size_t size) {
  const int max_depth = options_.limits.max_depth;
  if (static_cast<int64_t>(size) > max_depth) return TooDeep(max_depth);
  MessageRef message = request_;
  for (size_t i = 0; i < size; ++i) {
    DYNPB_RETURN_IF_ERROR(Edit(0, [&]() -> absl::Status {
      DYNPB_ASSIGN_OR_RETURN(message, message.Mutable(path[i]));
      return absl::OkStatus();
    }));
  }
  return message;
}

absl::Status RequestBuilder::AtDepth(size_t depth,
                                     absl::FunctionRef<absl::Status()> parse) {
  const int max_depth = options_.limits.max_depth;
  if (static_cast<int64_t>(depth) > max_depth) return TooDeep(max_depth);
  const int left = max_depth - static_cast<int>(depth);
  options_.limits.max_depth = left;
  absl::Status status = parse();
  options_.limits.max_depth = max_depth;
  // The error must give the limit as the caller set it.
  if (depth > 0 && absl::IsResourceExhausted(status) &&
      absl::EndsWith(status.message(), TooDeep(left).message())) {
    return TooDeep(max_depth);
  }
  return status;
}

absl::Status RequestBuilder::Edit(size_t size,
                                  absl::FunctionRef<absl::Status()> edit) {
  ArenaBudget arena(HandleAccess::root(request_).arena(), budget_);
  if (!arena.Afford(size)) return budget_.Exceeded();
  DYNPB_RETURN_IF_ERROR(edit());
  return arena.Afford(0) ? absl::OkStatus() : budget_.Exceeded();
}

}  // namespace dynpb::internal
