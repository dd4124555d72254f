// The dominator tree of the shortest paths from one source.
#pragma once

#include "common/dag.hpp"

namespace ffddb::analysis {

// A vertex's place in a preorder of the tree. The source is node 0.
using Node = std::uint32_t;

// One vertex dominates another if every shortest path to the other passes through it. The nodes
// that a node dominates are those from itself up to its `end`.
class DominatorTree {
 public:
  struct Entry {
    Vertex vertex;
    Node parent;
    Node end;
    // The last arc of every shortest path to the vertex, or `no_arc` if they differ in that.
    ArcId only_arc;
  };

  void build(const Dag& dag, std::size_t slots);

  Node size() const { return static_cast<Node>(entries_.size()); }
  const Entry& operator[](Node node) const { return entries_[node]; }

  // The vertex must be in the DAG.
  Node node_of(Vertex vertex) const { return numbers_[vertex]; }

 private:
  // The same tree, with the vertices numbered in the order of the DAG.
  struct Draft {
    std::uint32_t parent = 0;
    std::uint32_t arcs_in = 0;
    ArcId last_arc = no_arc;
    std::uint32_t size = 1;
    Node next_child = 1;
  };

  std::vector<Entry> entries_;
  std::vector<Draft> drafts_;
  std::vector<std::uint32_t> numbers_;
};

}  // namespace ffddb::analysis
