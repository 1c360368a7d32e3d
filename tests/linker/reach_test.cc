#include "src/linker/reach.h"

#include <random>
#include <vector>

#include "gtest/gtest.h"

namespace dynpb::internal {
namespace {

TEST(Reach, AgreesWithTheFullClosureOnRandomGraphs) {
  constexpr GraphNode kNodes = 40;
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    Graph graph;
    // Edges lead to older nodes, so each closure is made of finished ones.
    std::vector<uint64_t> closure;
    for (GraphNode node = 0; node < kNodes; ++node) {
      closure.push_back(uint64_t{1} << graph.AddNode());
      for (auto edges = random() % 3; node > 0 && edges > 0; --edges) {
        const auto end = static_cast<GraphNode>(random() % node);
        graph.AddEdge(node, end);
        closure[node] |= closure[end];
      }
    }
    Reach reach(graph);
    for (GraphNode root = 1; root < kNodes; root += 7) {
      reach.Restart();
      reach.AddRoot(root);
      reach.AddRoot(root - 1);
      for (GraphNode question = 0; question < kNodes; ++question) {
        const auto target = static_cast<GraphNode>(random() % kNodes);
        ASSERT_EQ(reach.Includes(target),
                  ((closure[root] | closure[root - 1]) >> target & 1) != 0);
      }
    }
  }
}

TEST(Reach, AHubCostsNothingFromEitherSide) {
  Graph graph;
  const GraphNode hub = graph.AddNode();
  std::vector<GraphNode> above, below;
  for (int i = 0; i < 1000; ++i) {
    graph.AddEdge(above.emplace_back(graph.AddNode()), hub);
    graph.AddEdge(hub, below.emplace_back(graph.AddNode()));
  }
  Reach reach(graph);
  reach.Restart();
  reach.AddRoot(above.back());
  EXPECT_TRUE(reach.Includes(hub));
  EXPECT_TRUE(reach.Includes(below.back()));
  EXPECT_FALSE(reach.Includes(above.front()));
  EXPECT_LT(reach.steps(), 10U);
}

}  // namespace
}  // namespace dynpb::internal
