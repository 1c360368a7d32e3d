// Finds out what can be reached in a directed graph, without visiting all that
// can. A file may see thousands of others through public imports and use one.

#ifndef DYNPB_SRC_LINKER_REACH_H_
#define DYNPB_SRC_LINKER_REACH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace dynpb::internal {

using GraphNode = uint32_t;

class Graph {
 public:
  GraphNode AddNode();
  void AddEdge(GraphNode from, GraphNode to);

 private:
  friend class Reach;
  using Edges = std::vector<std::vector<GraphNode>>;

  Edges successors_;
  Edges predecessors_;
};

// A question is answered by two searches that take turns, one on from the roots
// and one back from the target, so it costs twice the smaller. The first goes
// on where it stopped, which bounds all questions together by the graph's size.
class Reach {
 public:
  // `graph` must outlive this, and may grow only before a `Restart`.
  explicit Reach(const Graph& graph)
      : forward_(graph.successors_), backward_(graph.predecessors_) {}

  // Forgets the roots.
  void Restart() { forward_.Restart(); }
  void AddRoot(GraphNode root) { forward_.Add(root); }

  bool Includes(GraphNode target);
  // All that can be reached.
  const std::vector<GraphNode>& All();

  // The work done so far.
  size_t steps() const { return steps_; }

 private:
  // Breadth first, an edge at a time.
  class Search {
   public:
    explicit Search(const Graph::Edges& edges) : edges_(edges) {}

    void Restart();
    void Add(GraphNode node);
    bool Has(GraphNode node) const { return found_in_[node] == round_; }
    // Follows one more edge and returns its end, or nothing if none is left.
    std::optional<GraphNode> Step();
    const std::vector<GraphNode>& found() const { return found_; }

   private:
    const Graph::Edges& edges_;
    std::vector<GraphNode> found_;
    size_t next_node_ = 0;  // In `found_`.
    size_t next_edge_ = 0;
    // For each node, the last round that found it, so a restart clears nothing.
    std::vector<size_t> found_in_;
    size_t round_ = 0;
  };

  Search forward_;
  Search backward_;
  size_t steps_ = 0;
};

}  // namespace dynpb::internal

#endif  // DYNPB_SRC_LINKER_REACH_H_
