#include "src/linker/reach.h"

namespace dynpb::internal {

GraphNode Graph::AddNode() {
  successors_.emplace_back();
  predecessors_.emplace_back();
  return static_cast<GraphNode>(successors_.size() - 1);
}

void Graph::AddEdge(GraphNode from, GraphNode to) {
  successors_[from].push_back(to);
  predecessors_[to].push_back(from);
}

void Reach::Search::Restart() {
  found_.clear();
  next_node_ = next_edge_ = 0;
  found_in_.resize(edges_.size());
  ++round_;
}

void Reach::Search::Add(GraphNode node) {
  if (Has(node)) return;
  found_in_[node] = round_;
  found_.push_back(node);
}

std::optional<GraphNode> Reach::Search::Step() {
  for (; next_node_ < found_.size(); ++next_node_, next_edge_ = 0) {
    const std::vector<GraphNode>& ends = edges_[found_[next_node_]];
    if (next_edge_ == ends.size()) continue;
    const GraphNode end = ends[next_edge_++];
    Add(end);
    return end;
  }
  return std::nullopt;
}

bool Reach::Includes(GraphNode target) {
  if (forward_.Has(target)) return true;
  backward_.Restart();
  backward_.Add(target);
  while (!forward_.Has(target)) {
    ++steps_;
    const std::optional<GraphNode> before = backward_.Step();
    if (!before.has_value()) return false;
    if (forward_.Has(*before)) {
      forward_.Add(target);
    } else if (!forward_.Step().has_value()) {
      return false;
    }
  }
  return true;
}

const std::vector<GraphNode>& Reach::All() {
  while (forward_.Step().has_value()) {
  }
  return forward_.found();
}

}  // namespace dynpb::internal
