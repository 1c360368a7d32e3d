// Finds the path templates that match a path, the most specific first.

#ifndef DYNPB_SRC_GATEWAY_ROUTES_ROUTE_INDEX_H_
#define DYNPB_SRC_GATEWAY_ROUTES_ROUTE_INDEX_H_

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "src/descriptor/name_map.h"
#include "src/gateway/routes/http_binding.h"
#include "src/gateway/routes/request_path.h"

namespace dynpb::internal {

// A trie of the templates' segments for each verb: from the left up to a `**`,
// then from the right. A node stands for one position in a path, so a search
// visits none twice.
class RouteIndex {
 public:
  using Indices = absl::InlinedVector<size_t, 8>;

  // `bindings` must outlive the index.
  explicit RouteIndex(absl::Span<const HttpBinding> bindings);

  // The indices of the bindings that match, whatever their HTTP methods.
  // Equally specific ones keep their order.
  Indices Find(const RequestPath& path) const;

  // The first of `found` that takes `http_method`.
  std::optional<size_t> Choose(const Indices& found,
                               std::string_view http_method) const;

 private:
  // Children are named by their indices.
  struct Node {
    // `segment` is not decoded yet.
    std::optional<size_t> FindLiteral(std::string_view segment) const;

    NameMap<size_t> literals;
    std::optional<size_t> star;
    std::optional<size_t> double_star;
    std::vector<size_t> bindings;  // Those whose templates end here.
  };

  size_t AddChild(size_t parent, const PathTemplate::Segment& segment);

  absl::Span<const HttpBinding> bindings_;
  std::vector<Node> nodes_;  // The literals of the first are the verbs.
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_GATEWAY_ROUTES_ROUTE_INDEX_H_
