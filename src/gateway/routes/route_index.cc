#include "src/gateway/routes/route_index.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace dynpb::internal {
namespace {

using Kind = PathTemplate::Kind;
using Segments = absl::Span<const PathTemplate::Segment>;

// The segments that the trie holds, and the rest: none, or `**` and its sequel.
Segments Head(const PathTemplate& pattern) {
  return Segments(pattern.segments)
      .first(pattern.double_star.value_or(pattern.segments.size()));
}
Segments Tail(const PathTemplate& pattern) {
  return Segments(pattern.segments).subspan(Head(pattern).size());
}

// Orders the bindings of one node. A tail is anchored at the end of the path,
// so tails are compared from there.
bool IsMoreSpecific(const HttpBinding& a, const HttpBinding& b) {
  const auto precedes = [](Segments x, Segments y) {
    return std::lexicographical_compare(
        x.rbegin(), x.rend(), y.rbegin(), y.rend(),
        [](const auto& s, const auto& t) { return s.kind < t.kind; });
  };
  if (precedes(Tail(a.path), Tail(b.path))) return true;
  if (precedes(Tail(b.path), Tail(a.path))) return false;
  return a.http_method != kAnyHttpMethod && b.http_method == kAnyHttpMethod;
}

// Whether `pattern` matches `path`, given that its head does.
bool TailMatches(const PathTemplate& pattern, const RequestPath& path) {
  if (pattern.verb != path.verb) return false;
  const size_t left = path.segments.size() - Head(pattern).size();
  if (!pattern.double_star.has_value()) return left == 0;
  const Segments sequel = Tail(pattern).subspan(1);
  return sequel.size() <= left &&
         std::equal(sequel.rbegin(), sequel.rend(), path.segments.rbegin(),
                    [](const PathTemplate::Segment& wanted,
                       const RequestPath::Segment& given) {
                      return wanted.kind == Kind::kStar
                                 ? !given.decoded.empty()
                                 : given.decoded == wanted.literal;
                    });
}

}  // namespace

RouteIndex::RouteIndex(absl::Span<const HttpBinding> bindings)
    : bindings_(bindings), nodes_(1) {
  for (size_t i = 0; i < bindings.size(); ++i) {
    size_t node = 0;
    for (const PathTemplate::Segment& segment : Head(bindings[i].path)) {
      node = AddChild(node, segment);
    }
    nodes_[node].bindings.push_back(i);
  }
  for (Node& node : nodes_) {
    std::stable_sort(node.bindings.begin(), node.bindings.end(),
                     [&](size_t a, size_t b) {
                       return IsMoreSpecific(bindings[a], bindings[b]);
                     });
  }
}

size_t RouteIndex::AddChild(size_t parent,
                            const PathTemplate::Segment& segment) {
  Node& node = nodes_[parent];
  const size_t child =
      segment.kind == Kind::kStar
          ? node.star.emplace(node.star.value_or(nodes_.size()))
          : node.literals.try_emplace(segment.literal, nodes_.size())
                .first->second;
  if (child == nodes_.size()) nodes_.emplace_back();
  return child;
}

std::vector<size_t> RouteIndex::Find(const RequestPath& path) const {
  // The order wanted is: below the literal, below the star, the node's own. A
  // walk with a stack gives just the reverse of that.
  std::vector<size_t> found;
  std::vector<std::pair<size_t, size_t>> nodes_and_depths = {{0, 0}};
  while (!nodes_and_depths.empty()) {
    const auto [index, depth] = nodes_and_depths.back();
    nodes_and_depths.pop_back();
    const Node& node = nodes_[index];
    std::copy_if(node.bindings.rbegin(), node.bindings.rend(),
                 std::back_inserter(found), [&](size_t binding) {
                   return TailMatches(bindings_[binding].path, path);
                 });
    if (depth == path.segments.size()) continue;
    const std::string& segment = path.segments[depth].decoded;
    if (const auto literal = node.literals.find(segment);
        literal != node.literals.end()) {
      nodes_and_depths.emplace_back(literal->second, depth + 1);
    }
    if (node.star.has_value() && !segment.empty()) {
      nodes_and_depths.emplace_back(*node.star, depth + 1);
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace dynpb::internal
