// Sets the fields of one request from its body, its query and its path.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_REQUEST_BUILDER_H_
#define DYNPB_SRC_GATEWAY_ROUTES_REQUEST_BUILDER_H_

#include <cstddef>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "dynpb/dynamic_message.h"
#include "dynpb/json.h"
#include "src/base/memory_budget.h"
#include "src/reflection/field_path.h"

namespace dynpb::internal {

// Holds all parts of a request to one memory budget, and counts their depth
// from the request's top, so that what is accepted can be serialized.
class RequestBuilder {
 public:
  // `input_size` is that of all three parts.
  RequestBuilder(MessageRef request, const JsonParseOptions& options,
                 size_t input_size);

  MessageRef request() const { return request_; }
  MemoryBudget& budget() { return budget_; }

  // What parses use. Required fields are never checked, since one may come from
  // any part. A caller may change what is ignored.
  JsonParseOptions& options() { return options_; }

  // The message that the first `size` fields of `path` lead to. Those on the
  // way are created.
  absl::StatusOr<MessageRef> Descend(const FieldPath& path, size_t size);

  // Runs `parse` with `options()` allowing only the depth that is left to a
  // message which lies `depth` below the request.
  absl::Status AtDepth(size_t depth, absl::FunctionRef<absl::Status()> parse);

  // Runs an edit that takes about `size` bytes, if the budget has them.
  absl::Status Edit(size_t size, absl::FunctionRef<absl::Status()> edit);

 private:
  MessageRef request_;
  JsonParseOptions options_;
  MemoryBudget budget_;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_REQUEST_BUILDER_H_
