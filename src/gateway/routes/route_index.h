// Finds the path templates that match a path, the most specific first.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_ROUTE_INDEX_H_
#define DYNPB_SRC_GATEWAY_ROUTES_ROUTE_INDEX_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/request_path.h"

namespace dynpb::internal {

// A trie of the templates' segments, up to their `**`. A node stands for one
// position in a path, so a search visits none twice.
class RouteIndex {
 public:
  // `bindings` must outlive the index.
  explicit RouteIndex(absl::Span<const HttpBinding> bindings);

  // The indices of the bindings that match, whatever their HTTP methods.
  // Equally specific ones keep their order.
  std::vector<size_t> Find(const RequestPath& path) const;

 private:
  struct Node {
    absl::flat_hash_map<std::string, size_t> literals;  // Indices of children.
    std::optional<size_t> star;
    // The bindings whose templates end here, then those whose `**` is here.
    std::vector<size_t> bindings;
  };

  size_t AddChild(size_t parent, const PathTemplate::Segment& segment);

  absl::Span<const HttpBinding> bindings_;
  std::vector<Node> nodes_;  // The root is the first.
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_ROUTE_INDEX_H_
