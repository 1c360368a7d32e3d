#include "src/gateway/routes/route_index.h"

#include <algorithm>
#include <string>
#include <utility>

#include "src/gateway/routes/percent_decoding.h"

namespace dynpb::internal {

RouteIndex::RouteIndex(absl::Span<const HttpBinding> bindings)
    : bindings_(bindings), nodes_(1) {
  for (size_t i = 0; i < bindings.size(); ++i) {
    const PathTemplate& path = bindings[i].path;
    size_t node =
        nodes_[0].literals.try_emplace(path.verb, nodes_.size()).first->second;
    if (node == nodes_.size()) nodes_.emplace_back();
    const size_t size = path.segments.size();
    const size_t head = std::min(path.double_star.value_or(size) + 1, size);
    for (size_t j = 0; j < head; ++j) node = AddChild(node, path.segments[j]);
    for (size_t j = size; j > head; --j) {
      node = AddChild(node, path.segments[j - 1]);
    }
    nodes_[node].bindings.push_back(i);
  }
  for (Node& node : nodes_) {
    std::stable_partition(
        node.bindings.begin(), node.bindings.end(),
        [&](size_t i) { return bindings[i].http_method != kAnyHttpMethod; });
  }
}

size_t RouteIndex::AddChild(size_t parent,
                            const PathTemplate::Segment& segment) {
  using Kind = PathTemplate::Kind;
  Node& node = nodes_[parent];
  std::optional<size_t>& wild =
      segment.kind == Kind::kStar ? node.star : node.double_star;
  const size_t child =
      segment.kind == Kind::kLiteral
          ? node.literals.try_emplace(segment.literal, nodes_.size())
                .first->second
          : wild.emplace(wild.value_or(nodes_.size()));
  if (child == nodes_.size()) nodes_.emplace_back();
  return child;
}

std::optional<size_t> RouteIndex::Node::FindLiteral(
    std::string_view segment) const {
  if (literals.empty()) return std::nullopt;
  const auto found =
      segment.find('%') == std::string_view::npos
          ? literals.find(segment)
          : literals.find(
                PercentDecode(segment, UrlPart::kSegment).value_or(""));
  if (found == literals.end()) return std::nullopt;
  return found->second;
}

RouteIndex::Indices RouteIndex::Find(const RequestPath& path) const {
  struct Visit {
    size_t node;
    std::string_view left;  // The segments that are yet to be matched.
    bool is_past_double_star;
  };
  Indices found;
  const auto verb = nodes_[0].literals.find(path.verb);
  if (verb == nodes_[0].literals.end()) return found;

  // The order wanted is: below the literal, below the star, the node's own,
  // below the `**`. A walk with a stack gives just the reverse of that, if a
  // node with a `**` is put back beneath it.
  absl::InlinedVector<std::pair<Visit, bool>, 8> stack;
  stack.push_back({{verb->second, path.segments, false}, false});
  while (!stack.empty()) {
    const auto [visit, is_put_back] = stack.back();
    stack.pop_back();
    const Node& node = nodes_[visit.node];
    const bool from_right = visit.is_past_double_star;
    if (node.double_star.has_value() && !is_put_back) {
      stack.push_back({visit, true});
      stack.push_back({{*node.double_star, visit.left, true}, false});
      continue;
    }
    if (from_right || visit.left.empty()) {
      found.insert(found.end(), node.bindings.rbegin(), node.bindings.rend());
    }
    if (visit.left.empty()) continue;
    std::string_view rest = visit.left;
    const std::string_view segment =
        from_right ? TakeLastSegment(&rest) : TakeFirstSegment(&rest);
    if (const std::optional<size_t> literal = node.FindLiteral(segment)) {
      stack.push_back({{*literal, rest, from_right}, false});
    }
    if (node.star.has_value() && !segment.empty()) {
      stack.push_back({{*node.star, rest, from_right}, false});
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

std::optional<size_t> RouteIndex::Choose(const Indices& found,
                                         std::string_view http_method) const {
  for (const size_t index : found) {
    const std::string& taken = bindings_[index].http_method;
    if (taken == http_method || taken == kAnyHttpMethod) return index;
  }
  return std::nullopt;
}

}  // namespace dynpb::internal
