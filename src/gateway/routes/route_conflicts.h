// Finds the routes that no request reaches.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_ROUTE_CONFLICTS_H_
#define DYNPB_SRC_GATEWAY_ROUTES_ROUTE_CONFLICTS_H_

#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/route_index.h"

namespace dynpb::internal {

// Indices of bindings. Where several share the loser's requests between them,
// the winner is the one that gets the longest paths.
struct BindingConflict {
  size_t winner;
  size_t loser;
};

// In the order of the losers. `index` is that of `bindings`.
std::vector<BindingConflict> FindConflicts(
    absl::Span<const HttpBinding> bindings, const RouteIndex& index);

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_ROUTE_CONFLICTS_H_
